"""Prices as bills print them, holidays as calendars do, and the home's currency."""

import pytest

from .helpers import arrive, rates, slot, type_tariff, walk

SUNDAYS = {"price": "0.30", "periods": [{"start": "0", "end": "0", "price": "0.10", "days": ["sun"]}]}
PRINTED = {
    "EUR": {
        "28,45 ct/kWh": 0.2845,
        "28,45 Cent je kWh": 0.2845,
        "28,45 Ct. pro Kilowattstunde (brutto)": 0.2845,
        "28,450 ct/kWh inkl. 19 % MwSt.": 0.2845,
        "28,45 ct brutto/kWh*": 0.2845,
        "23,91 ct/kWh zzgl. MwSt.": 0.2391,
        "€ 0,28 per kWh": 0.28,
        "€ -0,05 per kWh": -0.05,
        "€ 0,28 incl. btw": 0.28,
        "EUR 0,28 per kWh (incl. 21% btw)": 0.28,
        "28 eurocent per kilowattuur": 0.28,
        "28 ct (incl. VAT and levies)": 0.28,
        "€ 28 ct": 0.28,
        "0,2516 € TTC/kWh": 0.2516,
        "0,2516 € TTC le kWh": 0.2516,
        "0,2516 T.T.C.": 0.2516,
        "0€2516 par kWh": 0.2516,
        "25,16 cts € TTC / kWh": 0.2516,
        "25,16 centimes d\N{RIGHT SINGLE QUOTATION MARK}euro par kWh": 0.2516,
        "20,97 c€ HT/kWh": 0.2097,
        "0,15 € por kWh, IVA incluido": 0.15,
        "8,5 snt/kWh sis. alv 25,5 %": 0.085,
        "95,- €/MWh": 0.095,
    },
    "GBP": {"24.50p per kWh": 0.245, "24.5p per unit inc. VAT": 0.245, "24.5 GBp/kWh": 0.245, "£0.245 per kWh": 0.245},
    "USD": {"12.3¢/kWh": 0.123, "12.3 cents a kilowatt-hour": 0.123, "$0.123 USD per kWh": 0.123},
    "SEK": {"89,5 öre/kWh inkl. 25 % moms": 0.895, "1,25 kronor per kWh": 1.25},
    "DKK": {"kr. 2,45 pr. kWh": 2.45, "245 øre pr. kWh": 2.45, "2,45 kr./kWh": 2.45},
    "IDR": {"Rp. 1.444,70/kWh": 1444.7, "Rp 1444,70 per kWh": 1444.7},
    "CHF": {"27.5 Rp./kWh": 0.275, "Fr. 0.275 pro kWh": 0.275, "27.5 Rappen exkl. MWST": 0.275},
}
MONTHS = {
    "en": "January February March April May June July August September October November December",
    "en short": "Jan Feb Mar Apr May Jun Jul Aug Sept. Oct Nov Dec",
    "de": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "de short": "Jän. Feb. Mrz. Apr. Mai Jun. Jul. Aug. Sep. Okt. Nov. Dez.",
    "nl": "januari februari maart april mei juni juli augustus september oktober november december",
    "nl short": "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "fr": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "fr short": "janv. févr. mars avr. mai juin juil. AOUT sept. oct. nov. déc.",
    "es": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
}


def holidays(home):
    return home.entry.data["prices"]["tariffs"][0]["days"]["holidays"]


@pytest.mark.parametrize("currency", PRINTED)
async def test_a_price_is_taken_as_the_bill_prints_it(home, currency):
    await arrive(home, "2027-01-12 00:00", currency=currency)
    printed = PRINTED[currency]
    periods = [{"start": str(hour), "end": str(hour + 1), "price": text} for hour, text in enumerate(printed)]
    await type_tariff(home, {"price": "0.3", "periods": periods})
    taken = {text: (await slot(home, f"2027-01-12 {hour:02}:30"))[0] for hour, text in enumerate(printed)}
    assert taken == pytest.approx(printed)


async def test_a_price_that_can_mean_two_things_is_refused_with_its_cause(home):
    await arrive(home, "2027-01-12 10:00")
    causes = {
        "28,45 pro kWh": "looks_like_cents",
        "28,45 TTC": "looks_like_cents",
        "1.250 € TTC par MWh": "two_readings",
        "€ 0,28 cent": "wrong_unit",
        "£0.28p": "wrong_unit",
        "#DIV/0!": "wrong_unit",
        "12 € TTC/mois": "wrong_unit",
        "53p per day": "wrong_unit",
        "12 € pro kW": "wrong_unit",
        "$(0.05)": "not_a_number",
        "24 ct zzgl. 19 % MwSt.": "not_a_number",
        "0,20 € HT 0,25 € TTC": "not_a_number",
        "0,20 HT 250": "not_a_number",
        "28 TTC 450 ct": "not_a_number",
        "25-28 ct/kWh": "not_a_number",
    }
    found = {text: (await walk(home, "tariff", tariff={"price": text})).get("errors") for text in causes}
    assert found == {text: {"price": cause} for text, cause in causes.items()}


async def test_other_sums_of_money_are_taken_as_printed_too(home):
    await arrive(home, "2027-01-12 10:00")
    blocks = {"steps": [{"above_kw": "3", "surcharge": "5 ct incl. 21% btw"}]}
    await type_tariff(home, {"price": "0.3"}, demand={"price": "€ 4,50 per kW incl. btw"}, blocks=blocks)
    tariff = home.entry.data["prices"]["tariffs"][0]
    assert tariff["demand"]["price"] == 4.5
    assert tariff["blocks"]["steps"][0]["surcharge"] == {"surcharge": 0.05}


@pytest.mark.parametrize("language", MONTHS)
async def test_every_month_is_known_by_name(home, language):
    await arrive(home, "2027-01-12 10:00")
    dates = [f"{11 + n}. {name}" for n, name in enumerate(MONTHS[language].split(), 1)]
    await type_tariff(home, SUNDAYS, days={"holidays": ", ".join(dates)})
    assert holidays(home) == [f"{n:02}-{11 + n}" for n in range(1, 13)]
    assert list(rates(home, "2027-01-12", "2027-01-13", "2027-01-14").import_price) == [0.10, 0.30]


async def test_a_holiday_is_taken_as_a_sentence_writes_it(home):
    await arrive(home, "2027-01-12 10:00")
    typed = "le 1er mai et 14 juillet; 25th of December, 1ste januari en 2de juni, 6 de enero de 2028, 26. Maerz 2027"
    await type_tariff(home, SUNDAYS, days={"holidays": typed})
    assert holidays(home) == ["01-01", "05-01", "06-02", "07-14", "12-25", "2027-03-26", "2028-01-06"]


@pytest.mark.parametrize("typed", ["14 jui", "1 ma", "30 février", "25. und 26. Dezember"])
async def test_a_holiday_that_is_no_single_day_is_refused(home, typed):
    await arrive(home, "2027-01-12 10:00")
    step = await walk(home, "tariff", tariff=SUNDAYS | {"parts": ["days"]}, tariff_days={"holidays": typed})
    assert step["errors"] == {"holidays": "not_a_date"}


async def test_a_new_currency_shows_in_every_sensor_at_once(home):
    await arrive(home, "2027-01-12 10:00")
    await type_tariff(home, {"price": "1.25"})
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1})

    await home.hass.config.async_update(currency="SEK")
    await home.settle()

    sensors = [("Home", "price"), ("Home", "planned_cost"), ("Home", "saving"), ("pump", "saving")]
    units = [home.state(*sensor).attributes["unit_of_measurement"] for sensor in sensors]
    assert units == ["SEK/kWh", "SEK", "SEK", "SEK"]
