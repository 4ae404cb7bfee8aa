"""What the user says of a battery, and what that means to the planner."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum
from math import sqrt
from typing import Any

import numpy as np

from ...control.settings import Settings
from ...model.clock import DAY, SLOT
from ...model.outlook import Outlook
from ...model.signals import MODES, Mode
from ...planner.problem import Battery

# What is left at the end is worth a little less than cheap power, so that it is neither dumped nor hoarded.
LEFT_QUANTILE = 0.25
LEFT_SHARE = 0.95
# No cycle is free. Without this share of the mean price, a negative price would pay for cycles just to waste energy.
LEAST_WEAR_SHARE = 0.03
# Stopping at the reserve always comes a moment late, and that is not worth a charge.
UNDERSHOOT_PERCENT = 1


class PowerSign(StrEnum):
    """What the sign of a power control means."""

    NONE = "none"
    POSITIVE_CHARGES = "positive_charges"
    NEGATIVE_CHARGES = "negative_charges"


@dataclass(frozen=True, kw_only=True)
class BatterySettings(Settings):
    """The answers to the form. `entity_id` is the level."""

    capacity_kwh: float
    discharge_kw: float | None = None
    efficiency_percent: float = 90
    reserve_percent: float = 10
    wear_cost: float = 0
    may_charge_from_grid: bool = True
    may_export: bool = False
    may_feed_car: bool = False
    charging_is_positive: bool = False
    priority: int = 1
    write_interval: timedelta = timedelta(minutes=30)
    power_entity: str | None = None
    mode_entity: str | None = None
    self_use_option: str | None = None
    hold_option: str | None = None
    charge_option: str | None = None
    export_option: str | None = None
    self_use_script: str | None = None
    hold_script: str | None = None
    charge_script: str | None = None
    export_script: str | None = None
    power_sign: PowerSign | None = None
    self_use_actions: list[Any] | None = None
    hold_actions: list[Any] | None = None
    charge_actions: list[Any] | None = None
    export_actions: list[Any] | None = None

    @property
    def is_signed(self) -> bool:
        """Whether the sign of its power control says which way the power flows."""
        return self.power_entity is not None and self.power_sign not in (None, PowerSign.NONE)

    @property
    def actions(self) -> dict[Mode, list[Any]]:
        """The actions of each mode that has any."""
        return {mode: actions for mode in MODES if (actions := getattr(self, f"{mode}_actions"))}

    @property
    def commands(self) -> dict[Mode, str]:
        """The option or the script of each mode that has one."""
        kind = "option" if self.mode_entity else "script"
        return {mode: command for mode in MODES if (command := getattr(self, f"{mode}_{kind}"))}

    @property
    def allowed(self) -> list[Mode]:
        """The modes that the user allows."""
        forbidden = {Mode.CHARGE: not self.may_charge_from_grid, Mode.EXPORT: not self.may_export}
        return [mode for mode in MODES if not forbidden.get(mode)]

    @property
    def full_discharge_kw(self) -> float:
        """The most that it gives."""
        return self.discharge_kw or self.power_kw

    @property
    def one_way_efficiency(self) -> float:
        """The share that is not lost on the way in, and likewise on the way out."""
        return sqrt(self.efficiency_percent / 100)

    def for_planner(
        self, key: str, percent: float, outlook: Outlook, modes: Collection[Mode], cars: list[str]
    ) -> Battery:
        """Describe the battery at a level. One that is under its reserve gets back to it when power is cheapest."""
        level_kwh, efficiency = self.capacity_kwh * percent / 100, self.one_way_efficiency
        nearly = 0 < self.reserve_percent - percent < UNDERSHOOT_PERCENT
        reserve_kwh = level_kwh if nearly else self.capacity_kwh * self.reserve_percent / 100
        wear_cost = max(self.wear_cost, LEAST_WEAR_SHARE * outlook.mean_price)
        cheap_price = float(np.quantile(outlook.rates.import_price[-(DAY // SLOT) :], LEFT_QUANTILE))
        return Battery(
            id=key,
            initial_kwh=level_kwh,
            min_kwh=min(reserve_kwh, level_kwh),
            max_kwh=self.capacity_kwh,
            final_kwh=reserve_kwh,
            charge_kw=self.power_kw,
            discharge_kw=self.full_discharge_kw,
            efficiency=efficiency,
            wear_cost=wear_cost,
            left_value=max(cheap_price - wear_cost, 0) * efficiency * LEFT_SHARE,
            may_charge_from_grid=Mode.CHARGE in modes,
            may_export=Mode.EXPORT in modes,
            self_use=len(modes) < 2,
            never_feeds=tuple(cars) if Mode.HOLD in modes else (),
        )
