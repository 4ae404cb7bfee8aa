"""The pages that choose where prices come from, and read them once so that the user can check them."""

from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ...common.compat import vol
from ...const import DOMAIN
from ...forms import fields
from ...forms.fields import Field
from ...prices.errors import PriceError
from ...prices.feeds import ENTITY
from ...prices.feeds.entity import read_entities, reader_for
from ...prices.feeds.polled import async_fetch_due
from ...prices.reader import AmbiguousError
from ...prices.reader.units import SCALES
from ...prices.schedule import Settings
from ...prices.sources import PROVIDERS
from ...prices.sources.provider import Option
from ..pages import Answers, Page, refused
from . import related
from .questions import Picked, choice, entity, read_answers
from .source import Source

MORE = "more"

_DOMAINS = ("sensor", "event", "number", "input_number", "binary_sensor")
_ENTITY = entity("entity_id", *_DOMAINS, required=True)
_RARE = (entity("tomorrow_entity_id", *_DOMAINS), choice("unit", list(SCALES), "price_unit"))
_ASK_UNIT = ("unit_missing", "unit_unclear")


@dataclass(kw_only=True)
class SourcePages:
    """The pages for an entity or a provider. They serve import and export alike."""

    hass: HomeAssistant
    selling: bool
    in_use: Source | None
    then: Callable[[Source], Awaitable[Page]]

    async def async_entity(self) -> Page:
        """Ask for the entity."""
        old = self._old

        async def submit(answers: Answers) -> Page:
            settings = {"kind": ENTITY} | read_answers([_ENTITY, *_RARE], answers, self.hass)
            if settings["entity_id"] == old.get("entity_id"):
                return await self._async_entity_again(settings)
            # What was said of the entity in use is still in the form.
            fresh = {key: value for key, value in settings.items() if value != old.get(key)}
            return await self._async_new_entity({"kind": ENTITY} | fresh)

        return Page(
            step_id="export_entity" if self.selling else "price_entity",
            fields=[_ENTITY.field(self.hass), *fields.folded(MORE, *(each.field(self.hass) for each in _RARE))],
            shown=old,
            topic=self._topic("entity"),
            opens_for="unit",
            submit=submit,
        )

    async def async_provider(self) -> Page:
        """Ask for the provider."""
        kinds = related.providers(self.hass, selling=self.selling)
        old = self._old.get("kind")
        if old in PROVIDERS and old not in kinds:
            kinds.append(old)
        question = choice("provider", kinds, "provider", required=True, mode="list")

        async def submit(answers: Answers) -> Page:
            return await self._async_options(read_answers([question], answers, self.hass)["provider"], {}, "provider")

        return Page(
            step_id="provider",
            fields=[question.field(self.hass)],
            shown={"provider": old} if old in kinds else {},
            topic=self._topic("provider"),
            submit=submit,
        )

    @property
    def _old(self) -> Settings:
        return self.in_use.settings if self.in_use else {}

    def _topic(self, name: str) -> str:
        return f"{'export' if self.selling else 'import'} {name}"

    async def _async_entity_again(self, settings: dict[str, Any]) -> Page:
        if layout := self._old.get("layout"):
            settings = related.with_same_list(self.hass, settings, layout["field"], selling=self.selling)
        return await self._async_read_entity(settings, "entity_id")

    async def _async_new_entity(self, settings: dict[str, Any]) -> Page:
        registered = er.async_get(self.hass).async_get(settings["entity_id"])
        if registered and registered.platform == DOMAIN:
            raise refused("entity_id", PriceError("own_entity", source=registered.entity_id))
        if own := related.provider_behind(self.hass, settings, selling=self.selling):
            return await self._async_options(own.platform, PROVIDERS[own.platform].answers_from(own), "entity_id")
        best = related.with_best_entities(self.hass, settings, selling=self.selling)
        return await self._async_read_entity(best, "entity_id")

    async def _async_read_entity(self, settings: dict[str, Any], asked_at: str) -> Page:
        try:
            source = self._read_entity(settings)
        except PriceError as error:
            if isinstance(error, AmbiguousError) and "layout" not in settings:
                lists = Picked("field", required=True, config={"select": {"options": [*error.fields], "mode": "list"}})
                return self._detail("price_field", lists, settings, lambda answers: {"layout": answers})
            if error.key in _ASK_UNIT:
                return self._detail("price_unit", replace(_RARE[1], required=True), settings, dict)
            return await self._async_failed(settings, error, asked_at)
        return await self.then(source)

    def _read_entity(self, settings: dict[str, Any]) -> Source:
        reader, entity_id = reader_for(settings, selling=self.selling), settings["entity_id"]
        prices, layout = read_entities(self.hass, reader, entity_id, settings.get("tomorrow_entity_id"))
        if not prices:
            raise PriceError("entity_empty", entity_id=entity_id)
        kept = {key: value for key, value in settings.items() if key != "layout"}
        return _current(Source.of(self.hass, kept | {"layout": asdict(layout)} if layout else kept, prices))

    def _detail(
        self, step_id: str, question: Picked, settings: dict[str, Any], as_settings: Callable[[Answers], Answers]
    ) -> Page:
        """Ask for what an entity leaves open."""

        async def submit(answers: Answers) -> Page:
            given = as_settings(read_answers([question], answers, self.hass))
            return await self._async_read_entity(settings | given, question.key)

        field = question.field(self.hass)
        return Page(
            step_id=step_id,
            fields=[field],
            shown=_on_offer({field.key: Option(field.selector)}, self._old.get("layout", {})),
            topic=self._topic(f"{settings['entity_id']} {step_id}"),
            submit=submit,
        )

    async def _async_options(self, kind: str, known: Settings, asked_at: str) -> Page:
        """Ask what a provider needs to know."""
        old = self._old if self._old.get("kind") == kind else {}
        try:
            options = await PROVIDERS[kind](self.hass, {"kind": kind}, selling=self.selling).async_options()
        except PriceError as cause:
            return await self._async_failed(old or {"kind": kind}, cause, asked_at)

        async def submit(answers: Answers) -> Page:
            if missing := [key for key in options if key not in answers]:
                raise refused(missing[0], PriceError("missing"))
            return await self._async_read_provider({"kind": kind} | answers)

        if not options:
            return await submit({})
        defaults = {key: option.default for key, option in options.items()} | _on_offer(options, {**old, **known})
        return Page(
            step_id="provider_options",
            fields=[Field(key, option.selector) for key, option in options.items()],
            defaults=defaults,
            placeholders={"provider": PROVIDERS[kind].name},
            topic=self._topic(f"{kind} {known}"),
            submit=submit,
        )

    async def _async_read_provider(self, settings: dict[str, Any]) -> Page:
        provider = PROVIDERS[settings["kind"]](self.hass, settings, selling=self.selling)
        try:
            if not (prices := await async_fetch_due(provider, int(dt_util.start_of_local_day().timestamp()))):
                raise PriceError("nothing_published", provider=provider.name)
            source = _current(Source.of(self.hass, await provider.async_confirmed(), prices))
        except PriceError as cause:
            return await self._async_failed(settings, cause, "product" if cause.key == "unknown_product" else "base")
        return await self.then(replace(source, credit=provider.attribution))

    async def _async_failed(self, settings: Settings, cause: PriceError, asked_at: str) -> Page:
        """Refuse a new source that gives no prices. The one in use is kept, so that the rest can be changed."""
        if self.in_use and self.in_use.is_same(settings):
            return await self.then(replace(self.in_use, failure=cause))
        raise refused(asked_at, cause)


def _current(source: Source) -> Source:
    if not source.ahead:
        raise PriceError("prices_past", source=source.name)
    return source


def _on_offer(options: Mapping[str, Option], answers: Settings) -> dict[str, Any]:
    """Return those of some earlier answers that can still be given."""
    kept = {}
    for key in options.keys() & answers.keys():
        with suppress(vol.Invalid):
            kept[key] = options[key].selector(answers[key])
    return kept
