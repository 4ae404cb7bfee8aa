"""A pausable load's job in the planner's terms, and the planner's answer cut to the minute."""

from dataclasses import dataclass
from datetime import datetime
from math import ceil

from ...model.clock import HOUR, SLOT, Period
from ...model.outlook import Outlook
from ...model.slots import Draw, energy_kwh
from ...planner.problem import Elastic, Floats
from .jobs import Job, in_slots, trimmed, within
from .levels import Levels
from .rules import LoadMemory, PausableSettings

# Each start costs as much as running for a moment, so that of equal plans the calmer wins.
START_HOURS = 0.002


@dataclass(frozen=True)
class Fitting:
    """One load, as it stands for one plan."""

    settings: PausableSettings
    levels: Levels
    memory: LoadMemory
    outlook: Outlook

    def load(self, name: str, job: Job) -> Elastic | None:
        """State a job for the planner, unless there is nothing to plan."""
        settings, levels, memory, outlook = self.settings, self.levels, self.memory, self.outlook
        window, need = in_slots(job.without_margin, outlook.slots)
        spare_kwh = self._spare_kwh(job)
        if not window or (job.is_met and not spare_kwh and not settings.longest_rest):
            return None
        since = memory.switched_at
        lasted = max((outlook.slots.now - since) / SLOT, 0.0) if since and window.start == 0 else None
        return Elastic(
            id=name,
            step_kw=levels.step_kw,
            min_steps=levels.lowest,
            max_steps=levels.highest,
            window=window,
            need_steps=0.0 if job.is_met else float(need) * levels.highest,
            min_on=ceil(settings.min_on / SLOT),
            min_off=ceil(settings.min_off / SLOT),
            max_off=max(settings.longest_rest // SLOT, 1) if settings.longest_rest else None,
            start_cost=START_HOURS * levels.full_kw * outlook.mean_price,
            on_for=lasted if memory.on else None,
            off_for=None if memory.on else lasted,
            shortfall_cost=outlook.unmet_cost * (1 + settings.priority / 10),
            spare_steps=int(spare_kwh / levels.step_kw / (SLOT / HOUR)),
            spare_value=settings.extra_below_price or 0.0,
        )

    def draws(self, power_kw: Floats, job: Job) -> list[Draw]:
        """Cut the planned slots back to what the job needs, unless more is wanted."""
        settings, outlook, now = self.settings, self.outlook, self.outlook.slots.now
        draws, threshold = within(outlook.slots.draws(power_kw), job), settings.extra_below_price
        prices = outlook.rates.import_price[outlook.slots.peak_kw(draws) > 0]
        if settings.longest_rest or (threshold is not None and (prices < threshold).any()):
            return draws

        def earliest_end(run: Period) -> datetime:
            is_under_way = run.start <= now and self.memory.on
            return self.memory.switchable_at(settings, now) if is_under_way else run.start + settings.min_on

        return trimmed(draws, energy_kwh(draws) - job.hours * self.levels.full_kw, outlook, earliest_end)

    def _spare_kwh(self, job: Job) -> float:
        """Return how much the load may take beyond a job, when power is cheap enough."""
        if self.settings.extra_below_price is None or job.urgent:
            return 0.0
        if job.spare_kwh is not None:
            return job.spare_kwh
        return max(job.length / HOUR - job.hours, 0) * self.levels.full_kw
