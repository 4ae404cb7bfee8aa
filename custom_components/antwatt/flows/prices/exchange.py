"""The page for a source whose currency is not the home's."""

from collections.abc import Awaitable, Callable
from dataclasses import replace

from homeassistant.core import HomeAssistant

from ...prices.errors import PriceError, as_text
from ...prices.exchange import shown_rate
from ...prices.schedule import Settings
from ..pages import Answers, Page, refused
from .questions import Number, entity, read_answers, show_answers
from .source import Source

_RATE = Number("exchange_rate", unit="{currency}", low=0.00001, high=100_000)
_ENTITY = entity("exchange_entity_id", "sensor", "number", "input_number")


def exchange_page(
    hass: HomeAssistant, source: Source, before: Settings, then: Callable[[Source], Awaitable[Page]]
) -> Page:
    """Ask for a rate or a rate's entity. With neither the prices stay as they are, which the check page questions."""

    async def submit(answers: Answers) -> Page:
        given = read_answers([_RATE, _ENTITY], answers, hass)
        exchange = {"rate": given[_RATE.key]} if _RATE.key in given else {}
        if entity_id := given.get(_ENTITY.key):
            last = before["rate"] if before.get("entity_id") == entity_id else None
            if (rate := shown_rate(hass, entity_id) or exchange.get("rate") or last) is None:
                raise refused(_ENTITY.key, PriceError("not_a_rate", entity_id=entity_id))
            exchange = {"rate": rate, "entity_id": entity_id}
        return await then(replace(source, exchange=exchange and exchange | {"currency": source.currency}))

    stored = {_ENTITY.key: before["entity_id"]} if "entity_id" in before else {_RATE.key: before.get("rate")}
    return Page(
        step_id="price_currency",
        fields=[_RATE.field(hass), _ENTITY.field(hass)],
        shown=show_answers([_RATE, _ENTITY], stored, hass) if before else {},
        placeholders={"source": as_text(source.name), "theirs": source.currency, "ours": hass.config.currency},
        topic=f"exchange {source.currency}",
        submit=submit,
    )
