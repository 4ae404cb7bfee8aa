"""A home battery: planned with the loads, and commanded or else advised."""

import asyncio
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from itertools import takewhile
from math import ceil, inf
from typing import Any

from homeassistant.const import RESTART_EXIT_CODE
from homeassistant.helpers.dispatcher import async_dispatcher_send
import numpy as np

from .. import history, readings
from ..clock import HALF_MINUTE, Period
from ..const import DOMAIN, SLOT
from ..outlook import Need, Outlook, self_use_kw
from ..planner.plan import Plan
from ..planner.problem import Battery, Floats
from ..reason import Reason
from ..schedule import build_problem
from ..search import async_solve
from ..slots import Draw, Slots, runs_of
from .actuator import Actuator, Change, Command
from .base import Device, Memory, Status
from .battery_settings import BatterySettings
from .car import Car
from .inverter import FOREIGN, Inverter
from .steering import SMALLEST_KW, Mode, Order, Steering, expected_draws

SCRIPT_KEYS = tuple(f"{mode}_script" for mode in Mode)
WORTH_USING_PERCENT = 3


class HomeBattery(Device[BatterySettings, Memory]):
    """Its draw is signed: charging is positive."""

    settings_type, memory_type = BatterySettings, Memory
    entity_keys = frozenset({"status", "automatic", "saving", "advice"})
    controls = ("mode_entity", "power_entity", *SCRIPT_KEYS)
    ceiling_kw: float = inf
    """The most that it may charge from the grid while the home is over its limit."""

    def connect(self) -> None:
        """Take the mode and the power, if it can be commanded."""
        self.inverter = Inverter(self, self.settings) if self.settings.commands else None
        self.switch = self.inverter.switch if self.inverter else None
        self.dial = self.inverter.dial if self.inverter else None
        self.actuators += filter(None, (self.switch, self.dial))
        self.advice_signal = f"{DOMAIN}_advice_{self.id}"
        self._percent: float | None = None
        self._battery: Battery | None = None
        self._orders: list[Order] = []
        self._advising: asyncio.Task[None] | None = None

    # What it does now.

    @property
    def watched(self) -> set[str]:
        """The level and the power change too often to follow, and are read each minute."""
        return {actuator.entity_id for actuator in self.actuators}

    @property
    def reachable(self) -> bool:
        """Whether the level and the mode are known."""
        return super().reachable and readings.percent(self.hass.states.get(self.settings.entity_id)) is not None

    @property
    def mode(self) -> Mode | None:
        """The mode that it is in, if that is one that Antwatt knows."""
        return self.inverter.mode if self.inverter else Mode.SELF_USE

    @property
    def forced(self) -> bool:
        """Whether Antwatt keeps it from self-use."""
        return self.switch is not None and self.switch.found is not None and self.mode not in (None, Mode.SELF_USE)

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:
        """Read the level. Inverters reset their own power, so that counts as by hand only if a user did it."""
        if (percent := readings.percent(self.hass.states.get(self.settings.entity_id))) is not None:
            if self._percent is None:
                self.home.request_plan()
            self._percent = percent
        if any(change.by_hand and (each is self.switch or change.by_user) for each, change in changes.items()):
            self.yield_to_person(now)

    def measured_kw(self) -> float | None:
        """Read the power sensor in its own sign."""
        power_kw = readings.power_kw(readings.state_of(self.hass, self.settings.power_sensor))
        return None if power_kw is None else self._sign * power_kw

    def estimated_kw(self, now: datetime) -> float | None:
        """Go by the mode and its power, or in self-use by the plan."""
        if self._percent is None or self.mode is None:
            return None
        set_kw = self.dial.power_kw if self.dial else None
        return {
            Mode.SELF_USE: self.planned_kw(now),
            Mode.HOLD: 0.0,
            Mode.CHARGE: (self.settings.power_kw if set_kw is None else set_kw) * (self._percent < 100),
            Mode.EXPORT: -(self.settings.discharge_kw or self.settings.power_kw) if set_kw is None else -set_kw,
        }[self.mode]

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the power sensor's history, or else work the power out from the level's."""
        if self.settings.power_sensor:
            return self._sign * await history.async_power_kw(self.hass, self.settings.power_sensor, slots)
        percent = await history.async_states(self.hass, self.settings.entity_id, slots, readings.percent)
        stored_kw = np.gradient(percent) * self.settings.capacity_kwh / 100 / slots.hours
        efficiency = self.settings.one_way_efficiency
        return np.where(stored_kw > 0, stored_kw / efficiency, stored_kw * efficiency)

    @property
    def _sign(self) -> int:
        return 1 if self.settings.charging_is_positive else -1

    # Planning.

    @property
    def _modes(self) -> list[Mode]:
        """The modes that it can be put in."""
        if self.switch is None or self.switch.value == FOREIGN:
            return [Mode.SELF_USE]
        return [mode for mode in self.settings.allowed if mode in self.switch.modes]

    @property
    def _spared_cars(self) -> list[Car]:
        cars = [each for each in self.home.devices.values() if isinstance(each, Car)]
        return [] if self.settings.may_feed_car else cars

    def need(self, outlook: Outlook) -> Need:
        """Offer the battery to the plan, unless its level is unknown."""
        self._battery = None if self.absent else self._for_planner(outlook, self._modes)
        if self._battery is None:
            return Need()
        alone_kw = self_use_kw(self._battery, outlook.base_kw - outlook.generation_kw, outlook.slots.hours)
        return Need(batteries=(self._battery,), unscheduled=outlook.slots.draws(alone_kw.round(3)))

    def follow(self, plan: Plan, outlook: Outlook) -> list[Draw]:
        """Turn the plan into orders. One that takes none is planned again by itself, for the advice."""
        self._stop_advising()
        if (battery := self._battery) is None:
            self._orders = []
            return []
        slots, planned_kw = outlook.slots, plan.power_kw[self.id]
        cars = {car.id for car in self._spared_cars}
        spared = np.zeros(slots.count, dtype=bool)
        for key, power_kw in plan.power_kw.items():
            spared |= (power_kw > 0) & (key.partition("/")[0] in cars)
        spared[0] |= self._car_is_charging(slots.now)
        steering = Steering(
            battery=battery,
            outlook=outlook,
            planned_kw=planned_kw,
            others_kw=plan.grid_kw - planned_kw,
            spared=spared,
            modes=self._modes,
            adjustable=self.dial is not None,
        )
        if battery.self_use:
            self._advising = self.hass.async_create_background_task(
                self._async_advise(steering), f"{DOMAIN} advises", eager_start=False
            )
        else:
            self._steer(steering)
        return expected_draws(battery, [] if battery.self_use else self._orders, outlook, self._others_draws())

    def _others_draws(self) -> list[Draw]:
        return [draw for each in self.home.devices.values() if each is not self for draw in each.memory.planned]

    def _for_planner(self, outlook: Outlook, modes: list[Mode]) -> Battery | None:
        if self._percent is None:
            return None
        return self.settings.for_planner(self.id, self._percent, outlook, modes, [car.id for car in self._spared_cars])

    def _steer(self, steering: Steering) -> None:
        slots, inverter = steering.outlook.slots, self.inverter
        present, free_at = Mode.SELF_USE, slots.now
        if inverter and not self.observing:
            present, free_at = inverter.asked(slots.now) or present, inverter.free_at(slots.now)
        elif self._orders:
            present = next((each.mode for each in reversed(self._orders) if each.start < slots.now), present)
        locked = slots.floor(max(free_at, self.manual_until or free_at) + HALF_MINUTE)
        dwell = max(ceil(self.settings.write_interval / SLOT), 1)
        self._orders = steering.orders(present, (self.dial and self.dial.power_kw) or 0.0, locked, dwell)

    async def _async_advise(self, steering: Steering) -> None:
        modes = self.settings.allowed
        battery = replace(steering.battery, self_use=False, may_charge_from_grid=Mode.CHARGE in modes)
        battery = replace(battery, may_export=Mode.EXPORT in modes)
        problem = build_problem(steering.outlook, [Need(batteries=(battery,))])
        plan = await async_solve(self.hass, replace(problem, fixed_kw=steering.others_kw + problem.generation_kw))
        self._steer(replace(steering, battery=battery, planned_kw=plan.power_kw[self.id], modes=modes, adjustable=True))
        async_dispatcher_send(self.hass, self.advice_signal)

    def _stop_advising(self) -> None:
        if self._advising:
            self._advising.cancel()

    def advice(self, now: datetime) -> Order | None:
        """Return the order for now, lasting for as long as its mode does."""
        ahead = [order for order in self._orders if order.end > now]
        if not ahead:
            return None
        return replace(ahead[0], end=list(takewhile(lambda order: order.mode is ahead[0].mode, ahead))[-1].end)

    # Commands.

    def act(self, now: datetime) -> None:
        """Follow the order. Only a limit, the reserve or a car ends a mode before its interval is over."""
        inverter, order = self.inverter, self.advice(now)
        if inverter is None or self.manual_until or (asked := inverter.asked(now)) is None:
            return
        if self.absent:
            self.hand_back(now)
        elif order:
            self._obey(inverter, order, asked, now)

    def _obey(self, inverter: Inverter, order: Order, asked: Mode, now: datetime) -> None:
        mode = order.mode if order.mode in self._modes else Mode.SELF_USE
        mode = mode if inverter.free_at(now) <= now + HALF_MINUTE else asked
        most_kw = min(self.ceiling_kw, order.room_kw)
        if self._must_end(mode, order, now) or (mode is Mode.CHARGE and most_kw + 1e-6 < inverter.least_kw):
            mode = Mode.HOLD if Mode.HOLD in self._modes else Mode.SELF_USE
        inverter.set(mode, order.set_kw if mode is order.mode else None, most_kw, now)

    def _must_end(self, mode: Mode, order: Order, now: datetime) -> bool:
        """Tell whether a mode would use the reserve, or feed a car."""
        discharges = mode is Mode.EXPORT or (mode is Mode.SELF_USE and order.others_kw > 0)
        return discharges and (self._at_reserve(mode) or self._car_is_charging(now))

    def _at_reserve(self, mode: Mode) -> bool:
        """Tell whether there is nothing to give in a mode, or too little to be worth changing to it."""
        if mode is Mode.SELF_USE and not self.settings.reserve_percent:
            return False
        return (self._percent or 0) <= self.settings.reserve_percent + (mode is not self.mode) * WORTH_USING_PERCENT

    def _car_is_charging(self, now: datetime) -> bool:
        return any(car.charging_kw(now) > SMALLEST_KW for car in self._spared_cars)

    def may_switch(self, now: datetime) -> bool:
        """Tell the guard whether there is any charging from the grid to stop."""
        return self.mode is Mode.CHARGE

    def released_value(self, actuator: Actuator[Any]) -> Any:
        """Hand it back in self-use, and with its power as it was."""
        return Mode.SELF_USE.value if actuator is self.switch else actuator.found

    def stop(self, now: datetime) -> None:
        """Go back to self-use if Home Assistant shuts down for good: nobody would end a charge or an export."""
        super().stop(now)
        self._stop_advising()
        if self.hass.is_stopping and self.hass.exit_code != RESTART_EXIT_CODE and (commands := self.undo()):
            self.hass.async_create_task(self._async_send(commands))
            for actuator in self.actuators:
                actuator.memory.known = None  # Whatever it shows at the next start was not set by hand.

    async def _async_send(self, commands: list[Command]) -> None:
        for command in commands:
            await command.async_send(self.hass)

    # What people see.

    def runs(self, now: datetime) -> list[Period]:
        """List the times at which it charges from the grid."""
        orders = self._orders if Mode.CHARGE in self._modes else []
        charges = [Draw(each.start, each.end, each.power_kw) for each in orders if each.mode is Mode.CHARGE]
        return [run for run in runs_of(each for each in charges if each.power_kw) if run.end > now + HALF_MINUTE]

    def is_running(self, now: datetime) -> bool:
        """Tell whether it is made to charge or export."""
        return self.mode in (Mode.CHARGE, Mode.EXPORT)

    def status(self, now: datetime) -> Status:
        """Show a battery that takes no commands as observed."""
        status = super().status(now)
        if status is not Status.UNREACHABLE and len(self._modes) < 2:
            return Status.OBSERVING if self.switch is None else Status.MANUAL
        return Status.PAUSED if status is Status.WAITING and self.ceiling_kw < self.planned_kw(now) else status

    def own_reason(self, now: datetime) -> Reason | None:
        """Name the mode."""
        if self.mode is None:
            return Reason("battery_left_alone")
        if self.ceiling_kw < self.planned_kw(now):
            return Reason("held_by_limit")
        order = self.advice(now)
        if self.mode is Mode.SELF_USE:
            start = self.next_start(now)
            return Reason("battery_will_charge", {"start": start}) if start else Reason("battery_self_use")
        if self.mode is Mode.HOLD and self._at_reserve(Mode.SELF_USE):
            return Reason("battery_at_reserve")
        end = order.end if order and order.mode is self.mode else self.inverter.free_at(now) if self.inverter else now
        return Reason(f"battery_{self.mode}", {"end": end})

    def details(self, now: datetime) -> dict[str, Any]:
        """Give the mode that it is in."""
        return {"mode": self.mode and self.mode.value}
