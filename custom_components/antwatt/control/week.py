"""Changes to a device's routine, and what is wrong with one."""

from collections.abc import Collection
from dataclasses import replace

from ..common.errors import refusal
from ..model.clock import HOUR, window_length
from ..model.report import Role
from ..model.routine import OwnDay
from .device import Device


def changed_days(device: Device, days: Collection[str], change: OwnDay) -> dict[str, OwnDay]:
    """Return a device's own days with a change made to some, or refuse it. This changes nothing."""
    bookable, amount = device.bookable, change.amount
    named: dict[str, object] = {"earliest": change.earliest}
    if amount:
        named |= {"run_time": amount.run_time, "energy_kwh": amount.energy_kwh, "target_level": amount.level}
    if wrong := [key for key, value in named.items() if value is not None and key not in bookable.day_fields]:
        raise refusal("not_in_routine", name=device.name, field=wrong[0])
    # Giving a day a time or an amount puts it in use, but a machine is not started unless that is asked for.
    if change != OwnDay() and change.enabled is None and device.role is not Role.PROGRAMME:
        change = replace(change, enabled=True)
    own_days = device.choices.days | {day: device.choices.days.get(day, OwnDay()).changed_by(change) for day in days}
    own_days = {day: own for day, own in own_days.items() if own != OwnDay()}
    in_use = bookable.routine({day: replace(own, enabled=True) for day, own in own_days.items()}).days
    for window in (window for day in days if day in own_days for window in in_use[day]):
        hours = window_length(window.opens, window.closes) / HOUR
        if (window.amount.hours(device.settings.power_kw) or 0.0) > hours + 1e-6:
            raise refusal("does_not_fit_window", name=device.name, hours=f"{hours:.3g}")
    return own_days
