"""Fields of a form. Each knows its selector, and turns what is typed into what is stored and back."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
import re
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import selector
from homeassistant.helpers.translation import async_get_translations
from numpy import format_float_positional

from ...common.compat import vol
from ...const import DOMAIN
from ...prices.errors import PriceError
from ...prices.reader import scaled
from ...prices.reader.units import parse_unit
from . import printed, typed

MAX_ROWS = 100
MAX_HOLIDAYS = 300
MAX_AMOUNT = 1e7

_BETWEEN_DATES = re.compile(r"[\n\r\t;,]| (?:and|und|en|et|&) ")


class FieldError(Exception):
    """What is wrong with one field."""

    def __init__(self, field: str, cause: PriceError) -> None:
        super().__init__(field)
        self.field, self.cause = field, cause


@dataclass(frozen=True)
class Field:
    """A short text."""

    key: str
    _: KW_ONLY
    required: bool = False
    default: Any = None

    def selector(self, currency: str) -> dict[str, Any]:
        """Return the selector's configuration."""
        return {"text": {}}

    def read(self, value: Any, currency: str) -> Any:
        """Return what to store, or raise PriceError."""
        return typed.tidy(value) if isinstance(value, str) else value

    def show(self, stored: Any, currency: str) -> Any:
        """Return what `read` turns into the stored value."""
        return stored


@dataclass(frozen=True, kw_only=True)
class Picked(Field):
    """A value that is picked, so that its selector has checked it."""

    config: dict[str, Any]

    def selector(self, currency: str) -> dict[str, Any]:
        """Return the selector's configuration."""
        return self.config

    def read(self, value: Any, currency: str) -> Any:
        """Return the value as it is."""
        return value


def choice(key: str, options: Sequence[str], labels: str, *, default: str | None = None, **config: Any) -> Picked:
    """Return a field that picks from options, which are translated under `labels`."""
    select = {"options": list(options), "translation_key": labels, **config}
    return Picked(key, required=default is not None, default=default, config={"select": select})


def entity(key: str, *domains: str, required: bool = False) -> Picked:
    """Return a field that picks an entity."""
    return Picked(key, required=required, config={"entity": {"domain": list(domains)}})


@dataclass(frozen=True, kw_only=True)
class Number(Field):
    """A number in a stated unit. It is typed as text, since a number box drops a decimal comma in some browsers."""

    unit: str = ""
    low: float = 0.0
    high: float = MAX_AMOUNT
    whole: bool = False

    def selector(self, currency: str) -> dict[str, Any]:
        """Return a text box that shows the unit."""
        # The space is for a list's rows, which join the unit to the value.
        return {"text": {"suffix": f" {self.unit.format(currency=currency)}"} if self.unit else {}}

    def read(self, value: Any, currency: str) -> Any:
        """Return the number, if it is in range."""
        number = self._number(value, currency)
        if not self.low <= number <= self.high or (self.whole and number % 1):
            key = "not_whole" if self.whole else "out_of_range"
            raise PriceError(key, value=value, low=_plain(self.low), high=_plain(self.high))
        return number

    def show(self, stored: Any, currency: str) -> Any:
        """Return the number in a form that cannot be taken for thousands."""
        return re.sub(r"^(-?[1-9]\d{0,2}\.\d{3})$", r"\g<1>0", _plain(stored))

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

    def show(self, stored: Any, currency: str) -> Any:
        """Name the currency of a price that would be refused without it."""
        number = super().show(stored, currency)
        return f"{number} {currency}" if _looks_like_cents(stored, currency) else number

    def _number(self, text: str, currency: str) -> float:
        number, unit = printed.money(text)
        if currency == "IDR":  # There, Rp is the rupiah and not the Swiss cent.
            unit = re.sub(r"^rp\b", currency, unit)
        is_bare = re.match(r"$|/|per\b", unit)
        if (understood := parse_unit(f"{currency} {unit}" if is_bare else unit)) is None:
            raise PriceError("wrong_unit", value=text)
        if is_bare and _looks_like_cents(number * understood.scale, currency):
            in_cents = _plain(scaled(number, 0.01))
            raise PriceError("looks_like_cents", value=_plain(number), currency=currency, price=in_cents)
        # 1.250 can mean 1250 only where that would be a likely price.
        printed.money(text, may_be_thousands=abs(number) * 1000 * understood.scale <= _dearest_kwh(currency))
        return scaled(number, understood.scale)


def _looks_like_cents(price: float, currency: str) -> bool:
    return _dearest_kwh(currency) < min(abs(price), 100)


def _dearest_kwh(currency: str) -> float:
    return unit.dear if (unit := parse_unit(currency)) else MAX_AMOUNT


def _plain(number: float) -> str:
    return format_float_positional(number, trim="-")


@dataclass(frozen=True, kw_only=True)
class Surcharge(Price):
    """A price per kWh, or a percentage."""

    low: float = 0.0

    def read(self, value: Any, currency: str) -> Any:
        """Return which of the two it is."""
        if "%" in printed.without_tax_note(value):
            return {"percent": Number(self.key, unit="%", high=999).read(value, currency)}
        return {"surcharge": super().read(value, currency)}

    def show(self, stored: Any, currency: str) -> Any:
        """Return it as typed."""
        return f"{_plain(stored['percent'])}%" if "percent" in stored else super().show(stored["surcharge"], currency)


class Clock(Field):
    """A time of day. It is typed, since a time picker has no 24:00."""

    def read(self, value: Any, currency: str) -> Any:
        """Return HH:MM."""
        return typed.clock(value, is_end=self.key == "end")


class Holidays(Field):
    """Dates, one a line or with commas between them."""

    def selector(self, currency: str) -> dict[str, Any]:
        """Return a box with several lines."""
        return {"text": {"multiline": True}}

    def read(self, value: Any, currency: str) -> Any:
        """Return the dates in order."""
        parts = _BETWEEN_DATES.split(re.sub(r", ?(?=\d{4}\b(?![-/.]))", " ", value[: MAX_HOLIDAYS * 100]))
        if len(dates := [part.strip() for part in parts if part.strip()]) > MAX_HOLIDAYS or value[MAX_HOLIDAYS * 100 :]:
            raise PriceError("too_many_rows", rows=MAX_HOLIDAYS)
        return sorted(set(map(typed.holiday, dates)))

    def show(self, stored: Any, currency: str) -> Any:
        """Return them with commas between."""
        return ", ".join(map(typed.show_holiday, stored))


@dataclass(frozen=True, kw_only=True)
class Rows(Field):
    """A list whose rows are edited in a small dialog."""

    columns: Sequence[Field]
    labels: str

    def selector(self, currency: str) -> dict[str, Any]:
        """Return a list editor."""
        fields = {each.key: {"selector": each.selector(currency), "required": each.required} for each in self.columns}
        return {"object": {"multiple": True, "fields": fields, "translation_key": self.labels}}

    def read(self, value: Any, currency: str) -> Any:
        """Return the rows."""
        rows = value if isinstance(value, list) else [value]
        if len(rows) > MAX_ROWS:
            raise PriceError("too_many_rows", rows=MAX_ROWS)
        return [self._row(n, row, currency) for n, row in enumerate(rows, 1)]

    def show(self, stored: Any, currency: str) -> Any:
        """Return the rows as typed."""
        return [show_fields(self.columns, row, currency) for row in stored]

    def _row(self, n: int, row: Mapping[str, Any], currency: str) -> dict[str, Any]:
        try:
            return read_fields(self.columns, row, currency)
        except FieldError as error:
            raise (PriceError("row_incomplete", row=n) if error.cause.key == "missing" else error.cause) from None


def schema_of(fields: Sequence[Field], currency: str) -> dict[Any, Any]:
    """Return the fields as the entries of a schema."""
    return {
        marker(each.key, each.required, each.default): selector.selector(each.selector(currency)) for each in fields
    }


async def async_schema_of(hass: HomeAssistant, fields: Sequence[Field]) -> dict[Any, Any]:
    """Return the same with labels on the choices within rows, which the frontend does not translate."""
    texts = await async_get_translations(hass, hass.config.language, "selector", [DOMAIN])

    def labelled(column: Field) -> Field:
        if not isinstance(column, Picked) or not (select := column.config.get("select")):
            return column
        prefix = f"component.{DOMAIN}.selector.{select['translation_key']}.options"
        options = [{"value": value, "label": texts[f"{prefix}.{value}"]} for value in select["options"]]
        return replace(column, config={"select": select | {"options": options}})

    shown = [
        replace(each, columns=[*map(labelled, each.columns)]) if isinstance(each, Rows) else each for each in fields
    ]
    return schema_of(shown, hass.config.currency)


def marker(key: str, required: bool, default: Any = None) -> Any:
    """Return the key of a schema's entry."""
    return (vol.Required if required else vol.Optional)(key, default=vol.UNDEFINED if default is None else default)


def read_fields(fields: Sequence[Field], answers: Mapping[str, Any], currency: str) -> dict[str, Any]:
    """Return what to store for the fields that are filled in, or raise FieldError."""
    stored = {}
    for each in fields:
        value = answers.get(each.key)
        try:
            if value.strip() if isinstance(value, str) else value:
                stored[each.key] = each.read(value, currency)
            elif each.required:
                raise PriceError("missing")
        except PriceError as cause:
            raise FieldError(each.key, cause) from None
    return stored


def show_fields(fields: Sequence[Field], stored: Mapping[str, Any], currency: str) -> dict[str, Any]:
    """Return stored values as they would be typed."""
    return {each.key: each.show(stored[each.key], currency) for each in fields if each.key in stored}
