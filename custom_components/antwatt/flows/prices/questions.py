"""What a tariff's forms ask. Each question gives a field, and turns what is typed into what is stored and back."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import groupby
import re
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import selector

from ...common.sentences import translated
from ...forms import typed
from ...forms.fields import Field, TextOrNumber
from ...forms.typed import plain
from ...prices.errors import PriceError, as_text
from ...prices.reader import scaled
from ...prices.reader.units import parse_unit
from ..pages import refused
from . import holidays, printed

MAX_ROWS = 100
MAX_HOLIDAYS = 300
MAX_AMOUNT = 1e7

_BETWEEN_DATES = re.compile(r"[\n\r\t;,]| (?:and|und|en|et|&) ")


@dataclass(frozen=True)
class Question:
    """A short text."""

    key: str
    _: KW_ONLY
    required: bool = False
    default: Any = None

    def selector(self, hass: HomeAssistant) -> dict[str, Any]:
        """Return the selector's configuration."""
        return {"text": {}}

    def field(self, hass: HomeAssistant) -> Field:
        """Return its field in a form."""
        return Field(self.key, selector.selector(self.selector(hass)))

    def read(self, value: Any, hass: HomeAssistant) -> Any:
        """Return what to store, or raise PriceError."""
        return typed.tidy(value) if isinstance(value, str) else value

    def show(self, stored: Any, hass: HomeAssistant) -> Any:
        """Return what `read` turns into the stored value."""
        return stored

    def tell(self, stored: Any, hass: HomeAssistant) -> str:
        """Return the stored value as it was understood, in Markdown."""
        return as_text(stored)


@dataclass(frozen=True, kw_only=True)
class Picked(Question):
    """A value that is picked, so that its selector has checked it."""

    config: dict[str, Any]

    def selector(self, hass: HomeAssistant) -> dict[str, Any]:
        """Return the selector's configuration."""
        return self.config

    def read(self, value: Any, hass: HomeAssistant) -> Any:
        """Return the value as it is."""
        return value

    def tell(self, stored: Any, hass: HomeAssistant) -> str:
        """Return a tick, an entity's name or a date."""
        if stored is True:
            return "\N{CHECK MARK}"
        return as_text(state.name if (state := hass.states.get(stored)) else stored)


@dataclass(frozen=True, kw_only=True)
class Choice(Picked):
    """One or several options, which are translated under `labels`."""

    options: Sequence[str]
    labels: str

    def selector(self, hass: HomeAssistant) -> dict[str, Any]:
        """Label the options here too, since the frontend does not translate those within a row."""
        options = [{"value": each, "label": option_label(hass, self.labels, each)} for each in self.options]
        return {"select": {"options": options, "translation_key": self.labels, **self.config}}

    def tell(self, stored: Any, hass: HomeAssistant) -> str:
        """Name the options, and of three or more in a row only the first and the last."""
        chosen, told = stored if isinstance(stored, list | tuple) else [str(stored)], []
        for is_chosen, run in groupby(self.options, key=lambda each: each in chosen):
            labels = [option_label(hass, self.labels, each) for each in run if is_chosen]
            told += [f"{labels[0]}\N{EN DASH}{labels[-1]}"] if len(labels) > 2 else labels
        return ", ".join(told)


def option_label(hass: HomeAssistant, labels: str, option: str) -> str:
    """Return what an option is called in the home's language."""
    return translated(hass, f"selector.{labels}.options.{option}") or option


def choice(
    key: str, options: Sequence[str], labels: str, *, default: str | None = None, required: bool = False, **config: Any
) -> Choice:
    """Return a question that picks from options."""
    return Choice(key, required=required, default=default, options=options, labels=labels, config=config)


def entity(key: str, *domains: str, required: bool = False) -> Picked:
    """Return a question that picks an entity."""
    return Picked(key, required=required, config={"entity": {"domain": list(domains)}})


@dataclass(frozen=True, kw_only=True)
class Number(Question):
    """A number in a stated unit."""

    unit: str = ""
    low: float = 0.0
    high: float = MAX_AMOUNT
    whole: bool = False

    def selector(self, hass: HomeAssistant) -> dict[str, Any]:
        """Return a text box that shows the unit."""
        # The space is for a list's rows, which join the unit to the value.
        return {"text": {"suffix": f" {self._unit(hass)}"} if self.unit else {}}

    def field(self, hass: HomeAssistant) -> Field:
        """Return a field that takes text or a number."""
        return Field(self.key, TextOrNumber(self.selector(hass)["text"]))

    def read(self, value: Any, hass: HomeAssistant) -> Any:
        """Return the number, if it is in range."""
        number = self._number(value, hass.config.currency)
        if not self.low <= number <= self.high or (self.whole and number % 1):
            key = "not_whole" if self.whole else "out_of_range"
            raise PriceError(key, value=value, low=plain(self.low), high=plain(self.high))
        return number

    def show(self, stored: Any, hass: HomeAssistant) -> Any:
        """Return the number as text."""
        return typed.unmistakable(stored)

    def tell(self, stored: Any, hass: HomeAssistant) -> str:
        """Return the number with its unit."""
        return f"{plain(stored)} {self._unit(hass)}".strip()

    def _unit(self, hass: HomeAssistant) -> str:
        return self.unit.format(currency=hass.config.currency)

    def _number(self, text: str, currency: str) -> float:
        # No kW costs thousands of euros or dollars.
        is_small = self.high < 1000 or (self.unit == "{currency}/kW" and _dearest_kwh(currency) < 5)
        read = printed.money if "{currency}" in self.unit else typed.amount
        number, unit = read(text, may_be_thousands=not is_small)
        own = self.unit.format(currency=currency).casefold()
        name, _, per = unit.partition("/")
        # The form asks on its own whether a price per kW is for a day, a month or a year.
        is_money = self.unit == "{currency}" or (self.unit == "{currency}/kW" and per.strip().casefold() in ("", "kw"))
        money = parse_unit(name) if is_money else None
        if unit and unit.casefold() != own and not money:
            raise PriceError("wrong_unit", value=text)
        return scaled(number, money.scale) if money else number


@dataclass(frozen=True, kw_only=True)
class Price(Number):
    """A price per kWh, which may be typed in cents if it says so."""

    unit: str = "{currency}/kWh"
    low: float = -MAX_AMOUNT

    def show(self, stored: Any, hass: HomeAssistant) -> Any:
        """Name the currency of a price that would be refused without it."""
        number, currency = super().show(stored, hass), hass.config.currency
        return f"{number} {currency}" if _looks_like_cents(stored, currency) else number

    def _number(self, text: str, currency: str) -> float:
        number, unit = printed.money(text)
        if currency == "IDR":  # There, Rp is the rupiah and not the Swiss cent.
            unit = re.sub(r"^rp\b", currency, unit)
        is_bare = re.match(r"$|/|per\b", unit)
        if (understood := parse_unit(f"{currency} {unit}" if is_bare else unit)) is None:
            raise PriceError("wrong_unit", value=text)
        if is_bare and _looks_like_cents(number * understood.scale, currency):
            in_cents = plain(scaled(number, 0.01))
            raise PriceError("looks_like_cents", value=plain(number), currency=currency, price=in_cents)
        # 1.250 can mean 1250 only where that would be a likely price.
        printed.money(text, may_be_thousands=abs(number) * 1000 * understood.scale <= _dearest_kwh(currency))
        return scaled(number, understood.scale)


def _looks_like_cents(price: float, currency: str) -> bool:
    return _dearest_kwh(currency) < min(abs(price), 100)


def _dearest_kwh(currency: str) -> float:
    return unit.dear if (unit := parse_unit(currency)) else MAX_AMOUNT


@dataclass(frozen=True, kw_only=True)
class Surcharge(Price):
    """A price per kWh, or a percentage."""

    low: float = 0.0

    def read(self, value: Any, hass: HomeAssistant) -> Any:
        """Return which of the two it is."""
        if "%" in printed.without_tax_note(value):
            return {"percent": Number(self.key, unit="%", high=999).read(value, hass)}
        return {"surcharge": super().read(value, hass)}

    def show(self, stored: Any, hass: HomeAssistant) -> Any:
        """Return it as typed."""
        return f"{plain(stored['percent'])}%" if "percent" in stored else super().show(stored["surcharge"], hass)

    def tell(self, stored: Any, hass: HomeAssistant) -> str:
        """Return it with its unit."""
        return f"{plain(stored['percent'])} %" if "percent" in stored else super().tell(stored["surcharge"], hass)


class Clock(Question):
    """A time of day. It is typed, since a time picker has no 24:00."""

    def read(self, value: Any, hass: HomeAssistant) -> Any:
        """Return HH:MM."""
        return typed.clock(value, is_end=self.key == "end")

    def tell(self, stored: Any, hass: HomeAssistant) -> str:
        """Return HH:MM."""
        return str(stored)


class Holidays(Question):
    """Dates and rules, one a line or with commas between them."""

    def selector(self, hass: HomeAssistant) -> dict[str, Any]:
        """Return a box with several lines."""
        return {"text": {"multiline": True}}

    def read(self, value: Any, hass: HomeAssistant) -> Any:
        """Return them in order."""
        parts = _BETWEEN_DATES.split(re.sub(r", ?(?=\d{4}\b(?![-/.]))", " ", value[: MAX_HOLIDAYS * 100]))
        if len(dates := [part.strip() for part in parts if part.strip()]) > MAX_HOLIDAYS or value[MAX_HOLIDAYS * 100 :]:
            raise PriceError("too_many_rows", rows=MAX_HOLIDAYS)
        return sorted(set(map(holidays.read, dates)))

    def show(self, stored: Any, hass: HomeAssistant) -> Any:
        """Return them with commas between."""
        return ", ".join(holidays.show(each, hass.config.language) for each in stored)

    def tell(self, stored: Any, hass: HomeAssistant) -> str:
        """Return them with commas between."""
        return as_text(self.show(stored, hass))


@dataclass(frozen=True, kw_only=True)
class Rows(Question):
    """A list whose rows are edited in a small dialog."""

    columns: Sequence[Question]
    labels: str

    def selector(self, hass: HomeAssistant) -> dict[str, Any]:
        """Return a list editor."""
        fields = {each.key: {"selector": each.selector(hass), "required": each.required} for each in self.columns}
        return {"object": {"multiple": True, "fields": fields, "translation_key": self.labels}}

    def read(self, value: Any, hass: HomeAssistant) -> Any:
        """Return the rows."""
        rows = as_rows(value)
        if len(rows) > MAX_ROWS:
            raise PriceError("too_many_rows", rows=MAX_ROWS)
        return [self._read_row(n, row, hass) for n, row in enumerate(rows, 1)]

    def show(self, stored: Any, hass: HomeAssistant) -> Any:
        """Return the rows as typed."""
        return [show_answers(self.columns, row, hass) for row in stored]

    def tell(self, stored: Any, hass: HomeAssistant) -> str:
        """Return a numbered list, to stand under an item of another list."""
        return "".join(f"\n    {n}. {self._tell_row(row, hass)}" for n, row in enumerate(stored, 1))

    def echo(self, value: Any, hass: HomeAssistant) -> str:
        """Return typed rows as a numbered list, since the editor numbers none and cuts long ones short."""
        lines = []
        for n, row in enumerate(as_rows(value)[:MAX_ROWS], 1):
            try:
                lines.append(f"{n}. {self._tell_row(self._read_row(n, row, hass), hass)}")
            except PriceError:
                lines.append(f"{n}. \N{WARNING SIGN}")
        return "\n".join(lines)

    def _read_row(self, n: int, row: Mapping[str, Any], hass: HomeAssistant) -> dict[str, Any]:
        if any(each.required and not _is_filled(row.get(each.key)) for each in self.columns):
            raise PriceError("row_incomplete", row=n)
        return {each.key: each.read(row[each.key], hass) for each in self.columns if _is_filled(row.get(each.key))}

    def _tell_row(self, row: Mapping[str, Any], hass: HomeAssistant) -> str:
        return ", ".join(
            f"{translated(hass, f'selector.{self.labels}.fields.{each.key}.name')} {each.tell(row[each.key], hass)}"
            for each in self.columns
            if each.key in row
        )


class Periods(Rows):
    """Rows whose first two columns are a start and an end."""

    def _read_row(self, n: int, row: Mapping[str, Any], hass: HomeAssistant) -> dict[str, Any]:
        start, end = typed.with_halves(row.get("start") or "", row.get("end") or "")
        return super()._read_row(n, {**row, "start": start, "end": end}, hass)

    def _tell_row(self, row: Mapping[str, Any], hass: HomeAssistant) -> str:
        rest = (each.tell(row[each.key], hass) for each in self.columns[2:] if each.key in row)
        return " · ".join([hours_of(row), *rest])


def hours_of(period: Mapping[str, Any]) -> str:
    """Return a stored period's start and end."""
    return f"{period.get('start', '00:00')}\N{EN DASH}{period.get('end', '24:00')}"


def as_rows(value: Any) -> list[Any]:
    """Return a list editor's answer, which may be one bare row."""
    return value if isinstance(value, list) else [value]


def read_answers(questions: Sequence[Question], answers: Mapping[str, Any], hass: HomeAssistant) -> dict[str, Any]:
    """Return what to store for the questions that are answered, or raise RefusedError."""
    stored = {}
    for each in questions:
        value = answers.get(each.key, each.default)
        try:
            if _is_filled(value):
                stored[each.key] = each.read(value, hass)
            elif each.required:
                raise PriceError("missing")
        except PriceError as cause:
            raise refused(each.key, cause) from None
    return stored


def show_answers(questions: Sequence[Question], stored: Mapping[str, Any], hass: HomeAssistant) -> dict[str, Any]:
    """Return stored values as they would be typed."""
    return {each.key: each.show(stored[each.key], hass) for each in questions if each.key in stored}


def echo_rows(questions: Sequence[Question], hass: HomeAssistant, values: Mapping[str, Any]) -> dict[str, str]:
    """Return the placeholder that shows a form's first list as it is understood."""
    lists = (each.echo(values[each.key], hass) for each in questions if isinstance(each, Rows) and values.get(each.key))
    return {"listed": next(lists, "")}


def _is_filled(value: Any) -> bool:
    return bool(value.strip() if isinstance(value, str) else value)
