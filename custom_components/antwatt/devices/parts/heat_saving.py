"""What steering a room or a tank saves: by its meter and its sensor where it has both, and else by its model."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from ...control.device import Device
from ...learning.heat import HeatModel, Warmth
from ...model.report import Baseline
from .heat_store import HeatStore
from .shadow import Shadow, Sight

# Warmer and cooler times make up for each other, up to the heat of this long at full power.
EVENING_OUT_HOURS = 6.0


@dataclass(kw_only=True)
class SavingMemory:
    """The device that it is measured against. Energy is in hours at the stated power."""

    shadow: Annotated[Shadow | None, "shadow"] = None
    warmer_hours: Annotated[float, "warmer_hours"] = 0.0
    """The heat that was lost by being warmer, less that which was spared by being cooler."""


class HeatSaving:
    """Gives the ledger a baseline. A cooler room is no saving, and a model that is not trusted adds nothing."""

    def __init__(self, device: Device, store: HeatStore) -> None:
        self._device, self._store = device, store
        self._memory = device.recall("saving", SavingMemory)
        self._extra_share = 0.0
        self._ahead_hours: float | None = None

    def sense(self, now: datetime, model: HeatModel | None, sight: Sight | None) -> None:
        """Follow the device, if there is a model to trust."""
        memory, store = self._memory, self._store
        if model is None or (conditions := store.conditions) is None:
            self._extra_share, self._ahead_hours = 0.0, None
            if memory.shadow:
                memory.shadow.at, memory.shadow.extra_share = now, 0.0
            return
        shadow = memory.shadow = memory.shadow or Shadow.at_lead(now, store.modelled_lead(now)[1])
        efficiency = float(conditions.efficiency[0])
        hours, rate = shadow.advance(now, model, efficiency), abs(model.rate_c_per_hour) * efficiency
        if sight and not self._device.observing:
            moved = store.steered_offset_c(now) != 0
            shadow.answer(sight, hours=hours, rate_c_per_hour=rate, most=float(conditions.most[0]), moved=moved)
            wasted_share = sight.wasted_share if shadow.is_apart(moved=moved) else 0.0
            self._extra_share, ahead = shadow.extra_share + wasted_share, shadow.ahead
        else:
            self._extra_share, ahead = store.modelled_lead(now)
            memory.shadow = Shadow.at_lead(now, ahead)
        self._ahead_hours = model.sign * model.full_power_hours(ahead) / float(conditions.efficiency.mean())
        if store.weights.felt:
            self._count_warmth(ahead, model.loss_per_hour / rate, hours)

    def _count_warmth(self, ahead: Warmth, share_per_c: float, hours: float) -> None:
        """Keep a lasting coolness out of the baseline."""
        memory, lost_share = self._memory, ahead.sensed_c * share_per_c
        warmer_hours = memory.warmer_hours + lost_share * hours
        memory.warmer_hours = min(max(warmer_hours, -EVENING_OUT_HOURS), EVENING_OUT_HOURS)
        if warmer_hours < -EVENING_OUT_HOURS:
            self._extra_share -= lost_share

    def baseline(self, power_kw: float) -> Baseline:
        """Take off what steering draws beyond holding."""
        memory, full_kw = self._memory, self._device.settings.power_kw
        if self._ahead_hours is None:
            return Baseline(power_kw, ahead_kwh=None)
        ahead_hours = self._ahead_hours + min(memory.warmer_hours, 0)
        return Baseline(max(power_kw - self._extra_share * full_kw, 0), ahead_kwh=ahead_hours * full_kw)
