"""A device's routine and its one-off targets, as the card edits them."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from ..control.behaviour import Bookable
from ..control.device import Device
from ..model.clock import MINUTE, WEEKDAYS, Period
from ..model.report import Role
from ..model.routine import OwnDay
from ..model.targets import Amount


def week_view(device: Device, now: datetime) -> dict[str, Any]:
    """Describe what can be asked of a device, and what has been."""
    view: dict[str, Any] = {"may_resume": bool(device.manual_until or device.agenda.skipped(now))}
    if not isinstance(bookable := device.behaviour, Bookable):
        return view
    own_days, skip = device.choices.days, _skipped_period(device, now)
    in_use = bookable.routine(own_days).days
    every_day = bookable.routine({day: replace(own_days.get(day, OwnDay()), enabled=True) for day in WEEKDAYS}).days

    def day_view(day: str) -> dict[str, Any]:
        own = own_days.get(day, OwnDay())
        deadline, window = own.deadline or device.choices.deadline, next(iter(every_day[day]), None)
        if deadline is None and window and not device.may_lack_deadline:
            deadline = window.closes
        has_start = window is not None and "earliest" in bookable.day_fields and window.opens != window.closes
        return {
            "day": day,
            "enabled": day in in_use,
            "own": day in own_days,
            "earliest": f"{window.opens:%H:%M}" if window and has_start else None,
            "deadline": deadline and f"{deadline:%H:%M}",
            "amount": _amount(window.amount if window and bookable.day_fields else Amount()),
        }

    return view | {
        "week": [day_view(day) for day in WEEKDAYS],
        "day_fields": sorted(bookable.day_fields),
        "may_lack_deadline": device.may_lack_deadline,
        "targets": [
            {"deadline": int(each.end.timestamp()), "amount": _amount(each.amount)} for each in device.agenda.requests
        ],
        "skips": skip
        and {"start": int(skip.start.timestamp()), "end": int(skip.end.timestamp()), "data": _named(device, now)},
    }


def _named(device: Device, now: datetime) -> dict[str, str]:
    """Return the fields that make `cancel` take the soonest run, where by itself it would take a later request."""
    run = device.soonest_run(now)
    return {"deadline": run.end.isoformat()} if run and device.agenda.next not in (None, run) else {}


def _skipped_period(device: Device, now: datetime) -> Period | None:
    """Return the time that holds the runs which Skip would take away, and no others."""
    if (target := device.soonest_run(now)) is None:
        return None
    if device.role is not Role.PROGRAMME:
        return target.window
    # Programmes' windows overlap, and one that is running is not stopped.
    report = device.report(now)
    if report.booked is None or report.booked.origin is not target.origin:
        return None
    waiting = [run for run in report.runs if run.start > now or not report.running]
    return next(iter(waiting), target.window)


def _amount(amount: Amount) -> dict[str, float]:
    minutes = amount.run_time and round(amount.run_time / MINUTE)
    figures = {"minutes": minutes, "energy_kwh": amount.energy_kwh, "target_level": amount.level}
    return {key: value for key, value in figures.items() if value and isinstance(value, int | float)}
