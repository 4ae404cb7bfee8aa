"""What all simulated devices share: their faults, their need, and a diary for the report of a failure."""

from collections import deque
from random import Random

from homeassistant.util import dt as dt_util

from tests.faults.entities import LINK_FAULTS, Sensor
from tests.faults.faults import Faults
from tests.faults.promise import Need
from tests.faults.settings import HOUR, RECOVERY, TRACED
from tests.home import MINUTE

FAULTS_PER_DAY = 1.5


def stamp(moment):
    return f"{dt_util.as_local(moment):%a %d %b %H:%M:%S}"


def coming(hour, now):
    """Return when the clock next shows a full hour."""
    moment = now.replace(minute=0, second=0, microsecond=0) + HOUR
    while dt_util.as_local(moment).hour != hour:
        moment += HOUR
    return moment


class Device:
    """Its physics know nothing of Antwatt, and it sees only what a user would."""

    meter = need = status = _shown = None
    warned = missed = False
    can_give_way = False
    truth = ""

    def __init__(self, house):
        self.house, self.hass, self.home = house, house.home.hass, house.home
        # Each has its own draws, so that what Antwatt does changes neither the faults nor the people's day.
        self.chance, self.noise, luck = (Random(f"{house.seed} {self.name} {use}") for use in range(3))
        self.faults = Faults(luck, FAULTS_PER_DAY * house.faulty)
        self.controls, self.answers, self.diary = [], {}, deque(maxlen=24)

    @property
    def fault(self):
        return self.faults.present

    def has(self, share=0.5):
        return self.chance.random() < share

    def add_meter(self):
        self.meter = Sensor(self, "meter")
        self.answers["power_sensor"] = self.meter.entity_id

    # What each kind fills in.

    def advance(self, length):
        """Let time pass at the present power."""

    def report(self):
        """Show the sensors."""
        if self.meter:
            self.meter.show_kw(self.kw)

    def check(self, now):
        """Judge the need and the other claims, and begin the next need."""

    async def use(self, now):
        """Do what people do, while Home Assistant runs."""

    def on_command(self, control, setting):
        """Take a command that has arrived."""

    def on_power_back(self):
        """Come back from a power cut."""
        for control in self.controls:
            control.on_the_way.clear()
            if getattr(control, "comes_back_on", False) and not control.setting:
                control.setting = True
                self.note("its relay comes back on")
                self.house.tally["fault: relay comes back on"] += 1

    # Needs and claims.

    def faults_since(self, moment):
        """Return its own faults, the home's and the grid meter's."""
        return [fault for each in (self, self.house, self.house.grid) for fault in each.faults.since(moment)]

    def was_cut_off(self, now):
        """Tell whether its commands failed so lately that Antwatt may not have tried again."""
        return any(fault.kind in LINK_FAULTS for fault in self.faults.since(now - RECOVERY))

    def open_need(self, now, deadline):
        self.need = Need(now, deadline)
        self.note(f"has a need by {stamp(deadline)}")

    def judge(self, short, *, overran=False):
        """Close the need, given the running time that is missing. A warning of a real shortfall is no false alarm."""
        need, self.need, house = self.need, None, self.house
        causes = self.faults_since(need.opened) + house.overloads.since(need.opened)
        outcome = need.outcome(short, causes, house.outages.since(need.opened))
        self.missed = short > MINUTE or overran
        house.tally[f"need: {outcome}"] += 1
        house.tally["told an hour ahead"] += outcome == "told" and need.deadline - need.told_at >= HOUR
        self.note(f"its need ends: {outcome}")
        self.claim(outcome != "silent", "a need was missed in silence", f", by {short / HOUR:.2f} h of running")
        if need.told_at and not self.missed:
            house.false_alarm(self)

    def withdraw_need(self):
        need, self.need = self.need, None
        if need.told_at:
            self.house.false_alarm(self)

    def watch(self, now, state, repairs):
        """Read the status sensor and the repairs, as a user would."""
        self.status, at_risk = state.state, state.attributes.get("at_risk")
        warnings = ["at risk"] * bool(at_risk) + repairs
        shown = self.status, state.attributes.get("reason_code"), warnings
        if shown != self._shown:
            self._shown = shown
            self.note(f"{self.status} {warnings or ''}: {state.attributes.get('reason')}")
        if warnings and self.need:
            self.need.warn(now)
        elif warnings and not self.warned and not self.missed:
            self.house.false_alarm(self)
        self.warned = bool(warnings)

    def claim(self, holds, broken, detail=""):
        if not holds:
            self.house.fail(self, broken, detail)

    def note(self, text):
        self.diary.append((dt_util.utcnow(), text, self.truth))
        if self.name == TRACED:
            print(stamp(dt_util.utcnow()), text, f"[{self.truth}]")

    def story(self, now):
        """Return its settings, and what happened to it of late."""
        owners = {self: self.name, self.house: "home", self.house.grid: "grid"}
        lines = [
            (fault.start, f"FAULT of the {name} until {stamp(fault.end)}: {fault.kind}", "")
            for owner, name in owners.items()
            for fault in owner.faults.since(now - 24 * HOUR)
        ]
        lines = sorted([*lines, *self.diary], key=lambda line: line[0])
        told = [f"{stamp(at)} {text} {truth and f'[{truth}]'}" for at, text, truth in lines]
        return "\n    ".join([f"  {self.answers}", *told])
