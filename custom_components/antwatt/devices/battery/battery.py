"""A battery's level, its orders and its inverter."""

import asyncio
from dataclasses import replace
from datetime import datetime
from itertools import takewhile
from math import ceil, inf

from homeassistant.const import RESTART_EXIT_CODE
from homeassistant.helpers.dispatcher import async_dispatcher_send
import numpy as np

from ...const import DOMAIN
from ...control.behaviour import Supplied
from ...control.channel import HANDED_BACK
from ...control.device import Device
from ...control.search import async_solve
from ...drivers import history, sensors
from ...drivers.remote import RemoteMemory
from ...drivers.sending import async_send
from ...drivers.trial import Experiment
from ...model.batteries import self_use_kw
from ...model.clock import HALF_MINUTE, SLOT, Period
from ...model.outlook import Need, Outlook, owner_of
from ...model.power import Grant, Want
from ...model.problem import build_problem
from ...model.reason import Reason
from ...model.report import Baseline, Report, Role, Status, Usage, activity, has_begun, next_start
from ...model.signals import Command, Mode
from ...model.slots import Draw, Slots, runs_of
from ...planner.plan import Plan
from ...planner.problem import Bools, Floats
from ...storage import records
from .controls import build_controls, experiment_for
from .direction import Direction
from .inverter import Inverter
from .settings import BatterySettings
from .steering import SMALLEST_KW, Order, Steering, expected_draws
from .watch import BatteryWatch

WORTH_USING_PERCENT = 3


class HomeBattery:
    """Its draw is signed: charging is positive."""

    role = Role.BATTERY
    entity_keys = frozenset({"status", "automatic", "saving", "advice", "forget", "resume"})

    def __init__(self, device: Device) -> None:
        self._device = device
        self._settings = settings = records.load_answers(BatterySettings, device.answers)
        self._controls = build_controls(device.hass, settings, lambda: device.recall("remote", RemoteMemory[Mode]))
        self._inverter = Inverter(device, settings, self._controls) if self._controls else None
        self.entity_keys = self.entity_keys | {"test"} if self._controls else self.entity_keys
        self._direction = Direction(device, settings)
        # The level and the power change too often to follow, and are read each minute.
        self._watch = BatteryWatch(device, settings)
        self._meter = sensors.signed_power(device.hass, settings.power_sensor)
        self._sign = 1 if settings.charging_is_positive else -1
        self.advice_signal = f"{DOMAIN}_advice_{device.id}"
        self._left_out: Mode | None = None
        self._orders: list[Order] = []
        self._advising: asyncio.Task[None] | None = None

    # Sensing.

    @property
    def reachable(self) -> bool:
        """Whether the level and the mode are known."""
        if self._inverter and self._inverter.switch.value is None:
            return False
        return self._watch.is_readable

    @property
    def _percent(self) -> float | None:
        return self._watch.percent

    @property
    def _forced_mode(self) -> Mode | None:
        """The mode in which Antwatt keeps it from self-use."""
        commanded = self._inverter is not None and self._inverter.switch.memory.found is not None
        return self._mode if commanded and self._mode is not Mode.SELF_USE else None

    @property
    def _mode(self) -> Mode | None:
        return self._inverter.mode if self._inverter else Mode.SELF_USE

    @property
    def _modes(self) -> list[Mode]:
        """The modes that it can be put in."""
        if self._inverter is None or self._inverter.switch.value is Mode.FOREIGN or self._direction.is_reversed:
            return [Mode.SELF_USE]
        return [mode for mode in self._settings.allowed if mode in self._inverter.modes and mode is not self._left_out]

    def sense(self, now: datetime) -> None:
        """Read the level and the controls."""
        if self._inverter and self._inverter.observe(now):
            self._device.yield_to_person(now)
        self._watch.sense(now, self._forced_mode, self.usage(now))
        self._left_out = self._watch.left_out(now)
        self._direction.sense(now, self._forced_mode, self._percent, self.usage(now))

    def experiment(self) -> Experiment | None:
        """Say what Test it would try now."""
        return experiment_for(self._device.hass, self._settings, self._controls)

    def passed_trial(self) -> None:
        """Trust its commands again."""
        self._direction.trust()

    def usage(self, now: datetime) -> Usage:
        """Read the power sensor in its own sign."""
        power_kw = sensors.value_of(self._meter)
        return Usage(None if power_kw is None else self._sign * power_kw, self._estimated_kw(now))

    def _estimated_kw(self, now: datetime) -> float | None:
        """Go by the mode and its power, or in self-use by the plan."""
        if self._percent is None or self._mode is None:
            return None
        settings, set_kw = self._settings, self._inverter.set_kw if self._inverter else None
        match self._mode:
            case Mode.CHARGE:
                return (settings.power_kw if set_kw is None else set_kw) * (self._percent < 100)
            case Mode.EXPORT:
                return -(settings.full_discharge_kw if set_kw is None else set_kw)
            case Mode.HOLD:
                return 0.0
        return self._device.planned_kw(now)

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Tell whether Antwatt keeps it from self-use."""
        forced = self._forced_mode is not None and (self._device.metered or self._watch.trouble is None)
        return Baseline(power_kw, forced=forced)

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the power sensor's history, or else work the power out from the level's."""
        hass, settings = self._device.hass, self._settings
        if settings.power_sensor:
            return self._sign * await history.async_power_kw(hass, settings.power_sensor, slots)
        percent = await history.async_percent(hass, settings.entity_id, slots)
        stored_kw, efficiency = (
            np.gradient(percent) * settings.capacity_kwh / 100 / slots.hours,
            settings.one_way_efficiency,
        )
        return np.where(stored_kw > 0, stored_kw / efficiency, stored_kw * efficiency)

    # Planning.

    def need(self, outlook: Outlook) -> Need:
        """Offer the battery to the plan, unless its level is unknown."""
        if self._device.absent or self._percent is None:
            return Need()
        unfed = [each.id for each in self._unfed]
        battery = self._settings.for_planner(self._device.id, self._percent, outlook, self._modes, unfed)
        alone_kw = self_use_kw(battery, outlook.base_kw - outlook.generation_kw, outlook.slots.hours)
        return Need(batteries=(battery,), unscheduled=outlook.slots.draws(alone_kw.round(3)))

    def follow(self, plan: Plan, need: Need, outlook: Outlook) -> list[Draw]:
        """Turn the plan into orders. One that takes none is planned again by itself, for the advice."""
        self._stop_advising()
        if not need.batteries:
            self._orders = []
            return []
        device, (battery,) = self._device, need.batteries
        steering = Steering(
            battery=battery,
            outlook=outlook,
            planned_kw=plan.power_kw[device.id],
            others_kw=plan.grid_kw - plan.power_kw[device.id],
            spared=self._spared(plan, outlook.slots),
            modes=self._modes,
            adjustable=self._inverter is not None and self._inverter.dial is not None,
        )
        if not battery.self_use:
            self._steer(steering)
        elif not device.is_copy:
            advise = self._async_advise(steering)
            self._advising = device.hass.async_create_background_task(advise, f"{DOMAIN} advises", eager_start=False)
        others = [draw for each in device.home.devices.values() if each is not device for draw in each.memory.planned]
        return expected_draws(battery, [] if battery.self_use else self._orders, outlook, others)

    def advice(self, now: datetime) -> Order | None:
        """Return the order for now, lasting for as long as its mode does."""
        ahead = [order for order in self._orders if order.end > now]
        if not ahead:
            return None
        return replace(ahead[0], end=list(takewhile(lambda order: order.mode is ahead[0].mode, ahead))[-1].end)

    @property
    def _unfed(self) -> list[Device]:
        """The devices that it must not supply."""
        cars = [each for each in self._device.home.devices.values() if each.role is Role.CAR]
        return [] if self._settings.may_feed_car else cars

    def _would_feed_a_car(self, now: datetime) -> bool:
        return any(each.usage(now).unfed_kw > SMALLEST_KW for each in self._unfed)

    def _spared(self, plan: Plan, slots: Slots) -> Bools:
        unfed, spared = {each.id for each in self._unfed}, np.zeros(slots.count, dtype=bool)
        for key, power_kw in plan.power_kw.items():
            spared |= (power_kw > 0) & (owner_of(key) in unfed)
        for car in self._unfed:
            if isinstance(car.behaviour, Supplied):
                spared |= slots.peak_kw(car.memory.planned) > 0
        spared[0] |= self._would_feed_a_car(slots.now)
        return spared

    def _steer(self, steering: Steering) -> None:
        slots, inverter = steering.outlook.slots, self._inverter
        present, free_at = Mode.SELF_USE, slots.now
        if inverter and not self._device.observing:
            present, free_at = inverter.asked(slots.now) or present, inverter.free_at(slots.now)
        elif self._orders:
            present = next((each.mode for each in reversed(self._orders) if each.start < slots.now), present)
        locked = slots.floor(max(free_at, self._device.manual_until or free_at) + HALF_MINUTE)
        dwell = max(ceil(self._settings.write_interval / SLOT), 1)
        self._orders = steering.orders(present, (inverter.set_kw if inverter else None) or 0.0, locked, dwell)

    async def _async_advise(self, steering: Steering) -> None:
        hass, modes = self._device.hass, self._settings.allowed
        battery = replace(steering.battery, self_use=False, may_charge_from_grid=Mode.CHARGE in modes)
        battery = replace(battery, may_export=Mode.EXPORT in modes)
        problem = build_problem(steering.outlook, [Need(batteries=(battery,))])
        plan = await async_solve(hass, replace(problem, fixed_kw=steering.others_kw + problem.generation_kw))
        self._steer(
            replace(steering, battery=battery, planned_kw=plan.power_kw[battery.id], modes=modes, adjustable=True)
        )
        async_dispatcher_send(hass, self.advice_signal)

    def _stop_advising(self) -> None:
        if self._advising and not self._device.is_copy:
            self._advising.cancel()

    # Wanting and driving.

    def want(self, now: datetime) -> Want:
        """Bend only in charging from the grid. In self-use, make up for what others draw."""
        inverter, settings, drawn_kw = self._inverter, self._settings, self.usage(now).draw_kw or 0.0
        asked, order = inverter.asked(now) if inverter else Mode.SELF_USE, self.advice(now)
        mode = self._next_mode(inverter, order, asked, inf, now) if inverter and order and asked else asked
        if inverter is None or Mode.CHARGE not in (asked, mode):
            covers = mode is Mode.SELF_USE and (self._percent or 0) > settings.reserve_percent
            return Want(cover_kw=max(settings.full_discharge_kw + drawn_kw, 0) * covers)
        dial = inverter.dial
        told_kw = dial.as_kw(dial.channel.told) if dial else None
        set_kw = (told_kw or settings.power_kw) * (asked is Mode.CHARGE)
        planned_kw = set_kw * (mode is Mode.CHARGE)
        if order and mode is Mode.CHARGE and (self._device.grant.held or asked is not mode):
            planned_kw = max(min(order.set_kw, order.room_kw), 0)
        return Want(
            # A meter that shows no charging may be stuck, and ending a charge that does nothing costs nothing.
            drawn_kw=drawn_kw if drawn_kw > 0 else set_kw * (self._mode is Mode.CHARGE),
            set_kw=set_kw,
            planned_kw=planned_kw,
            step_kw=dial.step_kw if dial else 0.0,
            lowest_kw=inverter.least_kw,
            rated_kw=settings.power_kw,
            priority=settings.priority,
        )

    def drive(self, grant: Grant, now: datetime) -> None:
        """Follow the order."""
        device, inverter, order = self._device, self._inverter, self.advice(now)
        repeat, self._watch.needs_repeat = self._watch.needs_repeat, False
        if device.planless or device.absent or self._direction.is_reversed:
            device.hand_back(now)
        elif inverter and order and not device.manual_until and (asked := inverter.asked(now)):
            mode = self._next_mode(inverter, order, asked, grant.most_kw, now)
            set_kw = order.set_kw if mode is order.mode else None
            inverter.set(mode, set_kw, min(grant.most_kw, order.room_kw), now, self._reason(mode, now))
            if repeat and mode is self._forced_mode:
                inverter.switch.repeat(now, Reason("tries_again"))

    def _next_mode(self, inverter: Inverter, order: Order, asked: Mode, most_kw: float, now: datetime) -> Mode:
        """Return the mode to be in. Only a limit, the reserve or a car ends one before its interval is over."""
        mode = order.mode if order.mode in self._modes else Mode.SELF_USE
        if inverter.free_at(now) > now + HALF_MINUTE and asked is not self._left_out:
            mode = asked
        # A grid meter shows nothing of a home that the battery covers, but the level does.
        supplies = order.others_kw > 0 or (order.others_kw > -SMALLEST_KW and self._watch.is_sinking(now))
        if mode is Mode.CHARGE:
            must_end = min(most_kw, order.room_kw) + 1e-6 < inverter.least_kw
        elif mode is Mode.EXPORT or (mode is Mode.SELF_USE and supplies):
            must_end = self._at_reserve(mode) or self._would_feed_a_car(now)
        else:
            must_end = False
        if must_end:
            return Mode.HOLD if Mode.HOLD in self._modes else Mode.SELF_USE
        return mode

    def _at_reserve(self, mode: Mode) -> bool:
        """Tell whether there is nothing to give in a mode, or too little to be worth changing to it."""
        reserve_percent = self._settings.reserve_percent
        if mode is Mode.SELF_USE and not reserve_percent:
            return False
        return (self._percent or 0) <= reserve_percent + (mode is not self._mode) * WORTH_USING_PERCENT

    def stop(self) -> None:
        """Go back to self-use if Home Assistant shuts down for good: nobody would end a charge or an export."""
        device, hass = self._device, self._device.hass
        self._stop_advising()
        if hass.is_stopping and hass.exit_code != RESTART_EXIT_CODE and (commands := device.undo()):
            hass.async_create_task(self._async_send(commands))
            for channel in device.channels:
                channel.memory.known = None  # Whatever it shows at the next start was not set by hand.

    async def _async_send(self, commands: list[Command]) -> None:
        for command in commands:
            await async_send(self._device.hass, command, self._device.before_command(command, HANDED_BACK))

    # Reporting.

    def report(self, now: datetime) -> Report:
        """Name the mode. Its runs are the times at which it charges from the grid."""
        runs, mode = self._charges(now), self._mode
        running = mode in (Mode.CHARGE, Mode.EXPORT)
        status = activity(running=running, waiting=bool(runs), paused=bool(runs) and self._is_held(now))
        if len(self._modes) < 2 and not (self._left_out or self._direction.is_reversed):
            status = Status.MANUAL if self._inverter else Status.OBSERVING
        return Report(
            status=status,
            running=running,
            planned_on=has_begun(runs, now),
            runs=runs,
            reason=self._reason(mode, now) if mode else Reason("battery_left_alone"),
            trouble=Reason("wrong_way") if self._direction.is_reversed else self._watch.trouble,
            details={"mode": mode and mode.value},
        )

    def _charges(self, now: datetime) -> list[Period]:
        orders = self._orders if Mode.CHARGE in self._modes else []
        draws = [Draw(each.start, each.end, each.power_kw) for each in orders if each.mode is Mode.CHARGE]
        return [run for run in runs_of(each for each in draws if each.power_kw) if run.end > now + HALF_MINUTE]

    def _is_held(self, now: datetime) -> bool:
        return self._device.grant.most_kw < self._device.planned_kw(now)

    def _reason(self, mode: Mode, now: datetime) -> Reason:
        if self._is_held(now):
            return Reason("held_by_limit")
        if mode is Mode.SELF_USE:
            start = next_start(self._charges(now), now)
            return Reason("battery_will_charge", {"start": start}) if start else Reason("battery_self_use")
        if mode is Mode.HOLD and self._at_reserve(Mode.SELF_USE):
            return Reason("battery_at_reserve")
        if (order := self.advice(now)) and order.mode is mode:
            return Reason(f"battery_{mode}", {"end": order.end})
        if self._inverter and mode is self._mode:
            return Reason(f"battery_{mode}", {"end": self._inverter.free_at(now)})
        return Reason(f"battery_{mode}", {"end": now + self._settings.write_interval})
