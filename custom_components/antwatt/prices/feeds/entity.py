"""Prices from one or two entities."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import Any

from homeassistant.const import ATTR_FRIENDLY_NAME
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, State, callback
from homeassistant.helpers.event import async_track_state_change_event, async_track_utc_time_change
from homeassistant.util import dt as dt_util

from ..errors import PriceError
from ..reader import Layout, Reader, Reading
from ..schedule import Settings
from ..timeline import DAY, MINUTE, between, gaps, overlay
from .feed import DEAD_AFTER, Death, Feed, Owner
from .pulse import Pulse, longest_silence
from .recorded import async_recorded_prices

MAX_CHANGES_A_MINUTE = 3


def read_entities(hass: HomeAssistant, reader: Reader, entity_id: str, tomorrow_id: str | None = None) -> Reading:
    """Return the prices in an entity, continued by the list in a second one."""
    if (state := hass.states.get(entity_id)) is None:
        raise PriceError("entity_missing", entity_id=entity_id)
    now = dt_util.utcnow()
    prices, layout = reader.read(state, now)
    if tomorrow_id and (second := hass.states.get(tomorrow_id)):
        later = _read_tomorrow(replace(reader, known=layout or reader.known), second)
        if later.layout:
            return Reading(overlay(later.prices, prices), layout)
    return Reading(prices, layout)


def _read_tomorrow(reader: Reader, state: State) -> Reading:
    """Read a second entity as the first was read, unless its list has another name."""
    try:
        return reader.read_list(state, dt_util.utcnow())
    except PriceError as error:
        if error.key != "field_missing":
            raise
    return replace(reader, known=None).read_list(state, dt_util.utcnow())


def reader_for(settings: Settings, *, selling: bool = False) -> Reader:
    """Return a reader that keeps to what the user confirmed."""
    known = Layout(**settings["layout"]) if "layout" in settings else None
    return Reader(zone=dt_util.get_default_time_zone(), unit=settings.get("unit"), known=known, selling=selling)


class EntityFeed(Feed):
    """Reads the entities whenever they change."""

    def __init__(self, hass: HomeAssistant, settings: Settings, *, selling: bool) -> None:
        super().__init__(hass, settings, selling=selling)
        self._reader = reader_for(settings, selling=selling)
        self.entity_ids = [settings[key] for key in ("entity_id", "tomorrow_entity_id") if key in settings]
        self._name = self.entity_ids[0]
        self._last: Reading | None = None
        self._has_asked_recorder = False
        self._changes: Counter[int] = Counter()
        self._pulse = Pulse()

    @property
    def name(self) -> str:
        """The name that the entity last had, or else its id."""
        return self._name

    @property
    def _entity_id(self) -> str:
        return self.entity_ids[0]

    @property
    def attribution(self) -> str | None:
        """The credit that the entity gives."""
        state = self.hass.states.get(self._entity_id)
        credit: Any = state and state.attributes.get("attribution")
        return credit[:200] if isinstance(credit, str) else None

    def death(self, now: float) -> Death | None:
        """Count an entity that hangs as dead too, although it still shows a price."""
        return self._hang(now) or super().death(now)

    def _hang(self, now: float) -> Death | None:
        if self.failure or (state := self.hass.states.get(self._entity_id)) is None:
            return None
        since: float | None
        if self._has_list:
            since, patience, cause = self._pulse.stopped_at(state, self.prices, now), 0.0, "entity_hangs"
        else:
            since = state.last_reported.timestamp()
            patience, cause = longest_silence(self.prices, since), "entity_silent"
        if since is None or now - since < max(patience, DEAD_AFTER):
            return None
        return Death(since, PriceError(cause))

    @callback
    def async_start(self, owner: Owner) -> None:
        """Read the entities now, and at each change."""
        super().async_start(owner)
        self._on_stop.append(async_track_state_change_event(self.hass, self.entity_ids, self._async_state_changed))
        # A price that stays the same into the next quarter-hour brings no change of state.
        self._on_stop.append(async_track_utc_time_change(self.hass, self._async_tick, minute="/15", second=0))
        self._async_read()
        self._take_pulse()

    @callback
    def _async_state_changed(self, event: Event[EventStateChangedData]) -> None:
        old, new = event.data["old_state"], event.data["new_state"]
        if not (old and new and old.attributes is new.attributes):
            self._async_read()
        elif not self._has_list:
            # Each new price is a new plan, and a computed price may change every second.
            minute = int(dt_util.utcnow().timestamp()) // MINUTE
            self._changes = Counter({minute: self._changes[minute] + 1})
            if self._changes[minute] <= MAX_CHANGES_A_MINUTE:
                self._async_read()
        self._take_pulse()

    def _take_pulse(self) -> None:
        if state := self.hass.states.get(self._entity_id):
            self._pulse.note(state, self.prices)

    @callback
    def _async_tick(self, _: object) -> None:
        if not self._has_list:
            self._async_read()

    @property
    def _has_list(self) -> bool:
        return self._last is not None and self._last.layout is not None and self.failure is None

    @callback
    def _async_read(self) -> None:
        if (state := self.hass.states.get(self._entity_id)) and ATTR_FRIENDLY_NAME in state.attributes:
            self._name = state.name
        try:
            reading = self._read()
        except PriceError as error:
            self._async_note(error)
            return
        if self._reader.known and not reading.layout:  # It has lost its list, and its state may be a mean.
            reading = Reading([], None)
        self._async_note(None if reading.prices else PriceError("entity_empty", entity_id=self._entity_id))
        if reading == self._last:
            return
        self._last = reading
        if reading.layout:
            if self._reader.known is None or self._reader.known.field == reading.layout.field:
                self._reader = replace(self._reader, known=reading.layout)
            self._async_learn(reading.prices)
        elif reading.prices:
            self._async_learn_state(reading)

    def _read(self) -> Reading:
        """Read both entities. A fault in tomorrow's does not cost today's prices."""
        if len(self.entity_ids) > 1:
            with suppress(PriceError):
                return read_entities(self.hass, self._reader, *self.entity_ids)
        return read_entities(self.hass, self._reader, self._entity_id)

    @callback
    def _async_learn_state(self, reading: Reading) -> None:
        first, *later = reading.prices
        minute = int(dt_util.utcnow().timestamp()) // MINUTE * MINUTE
        if (known := between(self.prices, minute, minute + 1)) and known[0].price == first.price:
            first = known[0]
        elif known:  # The minutes that have passed keep the price that they had.
            first = first._replace(start=minute)
        self._async_learn([first, *later])
        if not self._has_asked_recorder and gaps(self.prices, minute - DAY, minute):
            self._has_asked_recorder = True
            task = self._owner.entry.async_create_background_task(self.hass, self._async_learn_past(), "price history")
            self._on_stop.append(task.cancel)

    async def _async_learn_past(self) -> None:
        if state := self.hass.states.get(self._entity_id):
            past = await async_recorded_prices(self.hass, self._entity_id, self._reader.state_scale(state))
            self._async_learn(overlay(past, self.prices))
