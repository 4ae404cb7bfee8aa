"""Hands back devices that Antwatt no longer has: it tries until that works, or says what to set by hand."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

from homeassistant.components import persistent_notification
from homeassistant.core import CALLBACK_TYPE, Context, HassJob, HomeAssistant
from homeassistant.helpers.event import async_call_later
from homeassistant.util import dt as dt_util

from ..common.errors import Repair
from ..common.sentences import say, sentence
from ..const import EVENT, LOGGER
from ..drivers.sending import async_send, by_hand, can_reach, in_words, shows
from ..model.clock import DAY, HALF_MINUTE, MINUTE
from ..model.reason import Reason
from ..model.signals import Command
from ..prices.errors import as_text
from ..storage.home import HandBack, StoredDevice
from .channel import HANDED_BACK, RETRY_AFTER, TRIES

GIVE_UP_AFTER = DAY


def log_command(hass: HomeAssistant, about: Mapping[str, Any], command: Command, why: Reason) -> Context:
    """Tell the logbook what is sent and why, and return the context to send it in."""
    context, sent, reason = Context(), in_words(hass, command), sentence(hass, why)
    LOGGER.debug("%s: sends %s to %s. %s", about["name"], sent, command.entity_id, reason)
    data = {"type": "command", **about, "command": sent, "reason": reason, "reason_code": why.code}
    hass.bus.async_fire(EVENT, data, context=context)
    return context


def hand_backs_of(device: StoredDevice) -> list[HandBack]:
    """Return what is owed to a device that is gone."""
    until = dt_util.utcnow() + GIVE_UP_AFTER
    return [HandBack(command, until, device.name, device.may_start) for command in device.undo]


class HandBacks:
    """Works through a list, which shrinks as each is seen to be done."""

    def __init__(self, hass: HomeAssistant, owed: list[HandBack], on_change: Callable[[], None] = lambda: None) -> None:
        self._hass, self._owed, self._on_change = hass, owed, on_change
        self._tries: defaultdict[str, list[datetime]] = defaultdict(list)
        self._cancel: CALLBACK_TYPE | None = None
        self._stopped = False

    async def async_try(self, _: object = None) -> None:
        """Send what is due, and come back in a minute if anything is left."""
        for owed in list(self._owed):
            if await self._async_settle(owed, dt_util.utcnow()):
                self._owed.remove(owed)
                self._on_change()
        if self._owed and not self._stopped:
            self._cancel = async_call_later(self._hass, MINUTE, HassJob(self.async_try, cancel_on_shutdown=True))

    def stop(self) -> None:
        """Leave the rest for the next start."""
        self._stopped = True
        if self._cancel:
            self._cancel()

    async def _async_settle(self, owed: HandBack, now: datetime) -> bool:
        hass, command, tries = self._hass, owed.command, self._tries[owed.command.entity_id]
        repair = Repair(hass, "set_by_hand", command.entity_id, until_confirmed=True)
        done = bool(tries) and shows(hass, command) is True
        if not done and can_reach(hass, command) and self._is_due(tries, now):
            tries.append(now)
            about = {"name": owed.name or command.entity_id, "device_id": None, "status": None, "next_start": None}
            taken = await async_send(hass, command, log_command(hass, about, command, HANDED_BACK))
            done = taken and shows(hass, command) is not False
        if done:
            repair.clear()
            if owed.may_start:
                persistent_notification.async_create(
                    hass, say(hass, "log_power_back", name=as_text(owed.name)), "Antwatt"
                )
        elif len(tries) != 1:  # One command may well be on its way.
            entity_id, value = by_hand(hass, command)
            repair.show(name=owed.name or command.entity_id, entity_id=entity_id, value=value)
        return done or now >= owed.until

    def _is_due(self, tries: list[datetime], now: datetime) -> bool:
        """Stop after a few tries, for a person may have set something else by then."""
        return not tries or (len(tries) < TRIES and now - tries[-1] + HALF_MINUTE >= RETRY_AFTER)
