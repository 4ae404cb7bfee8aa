"""Steps that choose where prices come from, and read them once so that the user can check them."""

from abc import ABC, abstractmethod
from dataclasses import asdict
from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import SelectSelector, SelectSelectorConfig, SelectSelectorMode
from homeassistant.util import dt as dt_util

from ...common.compat import vol
from ...const import DOMAIN
from ...prices.book import EXPORT, IMPORT
from ...prices.errors import PriceError
from ...prices.feeds import ENTITY
from ...prices.feeds.entity import read_entities, reader_for
from ...prices.feeds.polled import async_fetch_due
from ...prices.reader import AmbiguousError, currency_of
from ...prices.reader.units import SCALES
from ...prices.schedule import Settings
from ...prices.sources import PROVIDERS
from ...prices.timeline import QUARTER
from . import related
from .base import MORE, Answers, PriceFlow, collapsed
from .fields import FieldError, choice, entity, marker, schema_of
from .preview import Preview

_DOMAINS = ("sensor", "event", "number", "input_number", "binary_sensor")
_ENTITY = entity("entity_id", *_DOMAINS, required=True)
_TOMORROW = entity("tomorrow_entity_id", *_DOMAINS)
_UNIT = choice("unit", list(SCALES), "price_unit")
_ASK_UNIT = ("unit_missing", "unit_unclear")


class SourceSteps(PriceFlow, ABC):
    """The steps for an entity or a provider. They serve import and export alike."""

    _source: dict[str, Any]
    _preview: Preview
    _fields: list[str]

    @abstractmethod
    async def _async_source_read(self) -> ConfigFlowResult:
        """Go on, now that `_source` has given `_preview`."""

    @property
    def _old_source(self) -> Settings:
        source: Settings = (self.prices or {}).get(EXPORT if self._selling else IMPORT, {})
        return source

    async def async_step_price_entity(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask for the entity."""
        old = self._old_source
        if user_input is None:
            return self._show_entity({"entity_id": old.get("entity_id"), MORE: old})
        entity_id, more = user_input["entity_id"], user_input.get(MORE, {})
        is_new = entity_id != old.get("entity_id")
        if is_new:  # What was said of the last entity is still in the closed section.
            more = {key: value for key, value in more.items() if value != old.get(key)}
        self._source = {"kind": ENTITY, "entity_id": entity_id, **more}
        if (registered := er.async_get(self.hass).async_get(entity_id)) and registered.platform == DOMAIN:
            error = FieldError("entity_id", PriceError("own_entity", source=entity_id))
            return self._show_entity({"entity_id": entity_id, MORE: more}, error)
        if is_new:
            if kind := related.provider_behind(self.hass, self._source, selling=self._selling):
                return await self.async_step_provider({"provider": kind})
            self._source = related.with_best_entities(self.hass, self._source, selling=self._selling)
        elif "layout" in old:
            self._source = related.with_same_list(
                self.hass, self._source, old["layout"]["field"], selling=self._selling
            )
        return await self._async_read_entity()

    async_step_export_entity = async_step_price_entity

    async def async_step_price_unit(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask for the unit, which the entity leaves open."""
        if user_input is None:
            (unit,) = schema_of([_UNIT], "").values()
            return self._show("price_unit", {vol.Required("unit"): unit})
        self._source |= user_input
        return await self._async_read_entity()

    async def async_step_price_field(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask which of the entity's lists holds the price."""
        if user_input is None:
            fields = SelectSelector(SelectSelectorConfig(options=self._fields, mode=SelectSelectorMode.LIST))
            old = self._old_source.get("layout", {})
            return self._show(
                "price_field", {vol.Required("field"): fields}, old if old.get("field") in self._fields else {}
            )
        self._source["layout"] = user_input
        return await self._async_read_entity()

    async def _async_read_entity(self) -> ConfigFlowResult:
        source, entity_id = self._source, self._source["entity_id"]
        try:
            reader = reader_for(source, selling=self._selling)
            prices, layout = read_entities(self.hass, reader, entity_id, source.get("tomorrow_entity_id"))
            if not prices or (state := self.hass.states.get(entity_id)) is None:
                raise PriceError("entity_empty", entity_id=entity_id)
            currency = currency_of(state) or self.hass.config.currency
            self._preview = Preview.of(state.name, prices, currency, looks_ahead=layout is not None)
        except PriceError as error:
            if isinstance(error, AmbiguousError) and "layout" not in source:
                self._fields = list(error.fields)
                return await self.async_step_price_field()
            if error.key in _ASK_UNIT:
                return await self.async_step_price_unit()
            return self._show_entity({"entity_id": entity_id, MORE: source}, FieldError("entity_id", error))
        source.pop("layout", None)
        self._source |= {"layout": asdict(layout)} if layout else {}
        return await self._async_source_read()

    def _show_entity(self, values: Settings, error: FieldError | None = None) -> ConfigFlowResult:
        schema = schema_of([_ENTITY], "") | collapsed(schema_of([_TOMORROW, _UNIT], ""))
        known = {key: value for key, value in values.items() if value}
        return self._show("export_entity" if self._selling else "price_entity", schema, known, error)

    async def async_step_provider(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask for the provider."""
        if user_input is None:
            return self._show_providers(self._old_source.get("kind"))
        self._source = {"kind": user_input["provider"]}
        return await self.async_step_provider_options()

    def _show_providers(self, chosen: str | None, error: FieldError | None = None) -> ConfigFlowResult:
        kinds = related.providers(self.hass, selling=self._selling)
        (providers,) = schema_of([choice("provider", kinds, "provider", mode="list")], "").values()
        values = {"provider": chosen} if chosen in kinds else {}
        return self._show("provider", {vol.Required("provider"): providers}, values, error)

    async def async_step_provider_options(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask what the provider needs to know, and try it."""
        kind, error = self._source["kind"], None
        provider = PROVIDERS[kind](self.hass, {"kind": kind, **(user_input or {})}, selling=self._selling)
        try:
            options = await provider.async_options()
        except PriceError as cause:
            return self._show_providers(kind, FieldError("provider", cause))
        if user_input is not None:
            try:
                prices = await async_fetch_due(provider, int(dt_util.utcnow().timestamp()) // QUARTER * QUARTER)
                if not prices:
                    raise PriceError("nothing_published", provider=provider.name)
                self._preview = Preview.of(provider.name, prices, provider.currency, credit=provider.attribution)
            except PriceError as cause:
                error = FieldError("product" if cause.key == "unknown_product" else "base", cause)
            else:
                self._source = dict(provider.settings)
                return await self._async_source_read()
        schema = {marker(key, True, option.default): option.selector for key, option in options.items()}
        old = self._old_source if self._old_source.get("kind") == kind else {}
        return self._show("provider_options", schema, user_input or old, error, {"provider": provider.name})
