"""The dialog's steps about prices: a first form that is all most people need, then one for each part they tick."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial, partialmethod
from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.util import dt as dt_util

from ...prices.book import EXPORT, IMPORT
from ...prices.errors import PriceError
from ...prices.feeds import ENTITY, SAME_AS_IMPORT
from ...prices.schedule import Settings
from ...prices.special_days import day_type
from ...prices.tariff import Tariff
from .base import MORE, Answers, collapsed
from .fields import Field, FieldError, async_schema_of, choice, read_fields, show_fields
from .parts import PARTS
from .sources import SourceSteps

__all__ = ["PriceSteps"]


class PriceSteps(SourceSteps):
    """Starts at `async_step_prices` and ends in `async_prices_chosen`."""

    _parts: dict[str, Any]
    _pending: list[str]
    _typed: dict[str, dict[str, Any]]
    """The answers to each form, to show again if the dialog goes back."""
    _again: Callable[..., Awaitable[ConfigFlowResult]]

    async def async_step_prices(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask where the prices come from."""
        self._draft, self._typed, self._selling = {}, {}, False
        return self.async_show_menu(step_id="prices", menu_options=["tariff", "price_entity", "provider"])

    async def async_step_tariff(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask for a tariff's prices and periods."""
        return await self._async_first_form("tariff", "energy", user_input)

    async def async_step_price_check(self, user_input: Answers = None) -> ConfigFlowResult:
        """Show what was understood of the source, and ask what the bill adds to it."""
        step_id = "price_check" if self._preview.looks_ahead else "price_check_now"
        return await self._async_first_form(step_id, "costs", user_input, self._preview.placeholders)

    async_step_price_check_now = async_step_price_check

    async def async_step_export_check(self, user_input: Answers = None) -> ConfigFlowResult:
        """Show what was understood of the export price's source."""
        if user_input is None:
            return self._show("export_check", {}, placeholders=self._preview.placeholders)
        return await self._async_next()

    async def _async_source_read(self) -> ConfigFlowResult:
        self._draft[EXPORT if self._selling else IMPORT] = self._source
        return await (self.async_step_export_check() if self._selling else self.async_step_price_check())

    async def _async_first_form(
        self,
        step_id: str,
        name: str,
        answers: Answers,
        placeholders: dict[str, str] | None = None,
        error: FieldError | None = None,
    ) -> ConfigFlowResult:
        """Ask for one part, and for which other parts the tariff has."""
        self._parts, self._selling = {}, False
        self._draft.pop(EXPORT, None)
        self._again = partial(self._async_first_form, step_id, name, None, placeholders)
        offered = [part for part in PARTS if part != name and (part != "change" or self._keeps_source)]
        fields = [field for field in self._fields_of(name) if field.key != "factor"]
        rare: list[Field] = [choice("parts", offered, "tariff_part", multiple=True, mode="list")]
        rare += [field for field in self._fields_of(name) if field.key == "factor"]
        if answers is None:
            shown = {"parts": [part for part in offered if part in self._old_parts]} | self._shown(name)
            answers = shown | {MORE: shown}
        elif not (error := self._take(name, answers | answers.get(MORE, {}))):
            self._pending = [part for part in offered if part in answers.get(MORE, {}).get("parts", ())]
            return await self._async_next()
        schema = await async_schema_of(self.hass, fields) | collapsed(await async_schema_of(self.hass, rare))
        if error and error.field == "factor":  # The frontend shows no error at a field within a section.
            error.field = MORE
        return self._show(step_id, schema, answers, error, placeholders)

    async def _async_part(self, name: str, answers: Answers = None) -> ConfigFlowResult:
        error = None
        if answers is not None and not (error := self._take(name, answers)):
            return await (self._async_export_source() if name == "export" else self._async_next())
        if error and error.field == "base":  # The fault is in the periods, and a dialog has no way back of its own.
            return await self._again(error)
        schema = await async_schema_of(self.hass, self._fields_of(name))
        return self._show(f"tariff_{name}", schema, self._shown(name) if answers is None else answers, error)

    async_step_tariff_energy = partialmethod(_async_part, "energy")
    async_step_tariff_costs = partialmethod(_async_part, "costs")
    async_step_tariff_export = partialmethod(_async_part, "export")
    async_step_tariff_blocks = partialmethod(_async_part, "blocks")
    async_step_tariff_tiers = partialmethod(_async_part, "tiers")
    async_step_tariff_demand = partialmethod(_async_part, "demand")
    async_step_tariff_limits = partialmethod(_async_part, "limits")
    async_step_tariff_events = partialmethod(_async_part, "events")
    async_step_tariff_days = partialmethod(_async_part, "days")
    async_step_tariff_bill = partialmethod(_async_part, "bill")
    async_step_tariff_change = partialmethod(_async_part, "change")

    async def _async_export_source(self) -> ConfigFlowResult:
        self._selling, kind = True, self._parts["export"]["source"]
        if kind == ENTITY:
            return await self.async_step_price_entity()
        if kind == "provider":
            return await self.async_step_provider()
        if kind == SAME_AS_IMPORT:
            self._draft[EXPORT] = {"kind": SAME_AS_IMPORT}
        return await self._async_next()

    async def _async_next(self) -> ConfigFlowResult:
        if self._pending:
            return await self._async_part(self._pending.pop(0))
        if "days" not in self._parts and Tariff.from_settings(self._parts).days.types:
            return await self._async_part("days")
        return await self.async_prices_chosen(self._draft | {"tariffs": [*self._earlier_versions(), self._parts]})

    def _take(self, name: str, answers: Settings) -> FieldError | None:
        """Add a part to the draft, or return what is wrong with it."""
        self._typed[name] = dict(answers)
        try:
            part = read_fields(self._fields_of(name), answers, self.hass.config.currency)
            PARTS[name].check(part)
            if name == "days":
                self._check_day_types(part)
        except FieldError as error:
            return error
        self._parts[name] = part
        return None

    def _check_day_types(self, part: Settings) -> None:
        """Refuse periods for a type of day that no entity will ever name."""
        rules = Tariff.from_settings(self._parts).days
        if not (types := rules.types):
            return
        if "type_entity_id" not in part:
            raise FieldError("type_entity_id", PriceError("day_types_need_entity", types=", ".join(types)))
        state = self.hass.states.get(part["type_entity_id"])
        options = [str(option) for option in (state and state.attributes.get("options")) or ()]
        if options and (unknown := set(types) - {option.casefold() for option in options}):
            cause = PriceError("unknown_day_type", value=min(unknown), types=", ".join(options))
            raise FieldError("base", cause)
        today = state and state.domain != "calendar" and day_type(state.state)
        if today and rules.usual_type and today not in types:
            raise FieldError("base", PriceError("day_type_without_price", value=today, types=", ".join(types)))

    def _fields_of(self, name: str) -> Sequence[Field]:
        """Return a part's fields, less those that make no sense without a source."""
        fields = PARTS[name].fields
        if IMPORT in self._draft:
            return fields
        if name == "export":
            return (choice("source", ("none", ENTITY, "provider"), "export_source", default="none"), *fields[1:])
        return [field for field in fields if field.key != "factor"]

    def _shown(self, name: str) -> dict[str, Any]:
        if name in self._typed:
            return self._typed[name]
        return show_fields(self._fields_of(name), self._old_parts.get(name, {}), self.hass.config.currency)

    @property
    def _old_versions(self) -> list[Settings]:
        return list((self.prices or {}).get("tariffs", ()))

    @property
    def _old_parts(self) -> Settings:
        """The latest tariff, less the parts that no longer mean what they did."""
        parts = dict(self._old_versions[-1]) if self._old_versions else {}
        if (IMPORT in self._draft) != (IMPORT in (self.prices or {})):  # A typed price is no grid fee.
            parts = {name: part for name, part in parts.items() if name not in ("energy", "costs", "export")}
        if _starts(parts) <= dt_util.now().date().isoformat():
            parts.pop("change", None)
        return parts

    @property
    def _keeps_source(self) -> bool:
        return bool(self._old_versions) and self._draft.get(IMPORT) == (self.prices or {}).get(IMPORT)

    def _earlier_versions(self) -> list[Settings]:
        """Return the versions that hold from now until the new one starts."""
        today = dt_util.now().date().isoformat()
        earlier = [parts for parts in self._old_versions if _starts(parts) < _starts(self._parts)]
        return earlier[max(sum(_starts(parts) <= today for parts in earlier) - 1, 0) :]


def _starts(parts: Settings) -> str:
    return str(parts.get("change", {}).get("starts", ""))
