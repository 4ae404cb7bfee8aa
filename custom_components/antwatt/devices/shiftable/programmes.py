"""A booked run, on its way into a plan and out of it."""

from datetime import datetime
from math import ceil

import numpy as np

from ...model.clock import HALF_MINUTE, MINUTE, SLOT
from ...model.outlook import Outlook
from ...model.reason import Reason
from ...model.slots import Draw
from ...planner.problem import Floats, Programme
from .bookings import Booking
from .hours import Hours

SLOT_MINUTES = SLOT // MINUTE
# An announced start moves only to save this share of the run's cost, counting any run as 1 kWh at least.
MOVE_SHARE = 0.05


def slot_means(minutes_kw: Floats) -> Floats:
    """Turn a power for each minute into a power for each quarter-hour of the run."""
    return np.array(
        [minutes_kw[first : first + SLOT_MINUTES].mean() for first in range(0, len(minutes_kw), SLOT_MINUTES)]
    )


def programme_draws(minutes_kw: Floats, start: datetime) -> list[Draw]:
    """Return what a run draws from a start."""
    end = start + len(minutes_kw) * MINUTE
    return [
        Draw(start + n * SLOT, min(start + (n + 1) * SLOT, end), float(power_kw))
        for n, power_kw in enumerate(slot_means(minutes_kw))
    ]


def lateness(end: datetime, deadline: datetime | None) -> Reason | None:
    """Say by how much a run will miss its deadline, if it will."""
    if deadline is None or end - deadline <= MINUTE:
        return None
    return Reason("late", {"minutes": str(round((end - deadline) / MINUTE)), "deadline": deadline})


def as_programme(
    name: str, booking: Booking, minutes_kw: Floats, hours: Hours, outlook: Outlook, ready_at: datetime
) -> Programme | None:
    """State a booking for the planner, unless it lies beyond the plan. It cannot start before `ready_at`."""
    slots, length, deadline = outlook.slots, len(minutes_kw) * MINUTE, booking.target.end
    earliest = max(booking.target.start, ready_at)
    last_fitting = slots.count - ceil(length / SLOT) - 1
    due = slots.floor(deadline - length + HALF_MINUTE)
    # A start between two quarter-hours is planned from the one before, where waiting for the next will not do.
    first = slots.ceil(earliest) if slots.ceil(earliest) <= due and outlook.comfort < 1 else slots.floor(earliest)
    if first > last_fitting:
        return None
    # The starts after `due` are for when the grid limit leaves no room in time.
    starts = range(first, min(max(slots.floor(deadline), first), last_fitting) + 1)
    barred = hours.barred(starts, length, slots)
    energy_kwh = float(minutes_kw.sum()) / 60
    return Programme(
        id=name,
        profile_kw=slot_means(minutes_kw),
        last_share=((len(minutes_kw) - 1) % SLOT_MINUTES + 1) / SLOT_MINUTES,
        starts=starts,
        barred=barred if set(range(first, min(max(due, first) + 1, starts.stop))) - barred else frozenset(),
        wait_cost=outlook.wait_cost(energy_kwh),
        due=due,
        late_cost=outlook.unmet_cost * energy_kwh,
        announced=slots.floor(booking.start) if booking.start else None,
        move_cost=MOVE_SHARE * max(energy_kwh, 1) * outlook.mean_price,
    )
