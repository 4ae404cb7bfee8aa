"""What people ask of a device, through its entities and the actions."""

from datetime import datetime, time, timedelta

from ..common.errors import refusal
from ..const import LOGGER
from ..model.clock import HALF_MINUTE
from ..model.report import Role
from ..model.routine import OwnDay
from ..model.targets import MAX_TARGETS, Origin, Request, Target
from .behaviour import Forgetful
from .device import Device
from .habits import Lapses


def target_for(device: Device, request: Request, now: datetime) -> Target | None:
    """Return the target that a request would set, or refuse it. This changes nothing."""
    bookable = device.bookable
    if request.amount.level is not None and device.role is not Role.CAR:
        raise refusal("takes_no_level", name=device.name)
    if request.additional and len(device.agenda.requests) >= MAX_TARGETS:
        raise refusal("too_many_targets", name=device.name, most=MAX_TARGETS)
    return bookable.target(request, now)


def request(device: Device, request: Request, now: datetime) -> None:
    """Set a target."""
    if target := target_for(device, request, now):
        LOGGER.debug("%s: is asked for %s", device.name, target)
        if target.origin is Origin.RUN_NOW:
            device.resume()
        elif not request.additional:
            device.agenda.remove(device.agenda.first(Origin.OVERDUE))
        device.agenda.add(target, additional=request.additional and target.origin is Origin.REQUEST)
        device.changed(at_once=True)
        if target.origin is Origin.RUN_NOW:
            device.home.answer_soon(device)


def run_now(device: Device, now: datetime) -> None:
    """Run without waiting."""
    device.bookable.run_now(now)
    device.hurried = True
    _trust_again(device)
    _answer(device)


def cancel(device: Device, now: datetime) -> None:
    """Withdraw the next target, or with none skip the routine's next run."""
    if target := device.agenda.next or device.bookable.next_routine_run(now):
        device.agenda.leave_out(target)
    _answer(device)


def withdraw(device: Device, deadline: datetime, now: datetime) -> None:
    """Leave out the run that is due at a moment. Only the soonest counts as skipped, and can be resumed."""
    if (target := run_due(device, deadline, now)) == device.soonest_run(now):
        device.agenda.leave_out(target)
    else:
        device.agenda.remove(target)
    _answer(device)


def run_due(device: Device, deadline: datetime, now: datetime) -> Target:
    """Return the request, or else the soonest run, that is due at a moment, or refuse."""
    runs = filter(None, [*device.agenda.requests, device.soonest_run(now)])
    if target := next((each for each in runs if abs(each.end - deadline) <= HALF_MINUTE), None):
        return target
    raise refusal("no_such_target", name=device.name)


def take_up_again(device: Device, now: datetime) -> None:
    """End a pause after a change by hand, and undo a skip."""
    device.agenda.put_back(now)
    _trust_again(device)
    _answer(device)


def set_days(device: Device, own_days: dict[str, OwnDay]) -> None:
    """Change the routine."""
    device.choices.days = own_days
    device.reconsider()


def set_automatic(device: Device, automatic: bool) -> None:
    """Allow or forbid Antwatt to switch the device."""
    device.choices.automatic = automatic
    _trust_again(device)
    device.changed(at_once=True)


def set_deadline(device: Device, deadline: time | None, now: datetime) -> None:
    """Change the daily deadline, also for the targets that came without their own."""
    device.choices.deadline = deadline
    for target in device.agenda.targets:
        if target.origin is Origin.RUN_NOW or target.own_deadline:
            continue
        again = Request(earliest=max(target.not_before or now, now), amount=target.amount)
        if fitted := device.bookable.target(again, now):
            target.start = fitted.start if fitted.start > now else min(target.start, now)
            target.origin, target.end = Origin.REQUEST, fitted.end
    device.reconsider()


def set_run_time(device: Device, run_time: timedelta) -> None:
    """Change how long the device runs."""
    device.choices.run_time = run_time
    device.changed(at_once=True)


def forget(device: Device, now: datetime) -> None:
    """Drop all that was learnt of the device."""
    for channel in device.channels:
        channel.memory.lapses = Lapses()
    device.wiring.memory.seen = []
    if isinstance(device.behaviour, Forgetful):
        device.behaviour.forget(now)
    device.reconsider()


def _answer(device: Device) -> None:
    device.changed(at_once=True)
    device.home.answer_soon(device)


def _trust_again(device: Device) -> None:
    device.resume()
    for channel in device.channels:
        channel.memory.tripped = False
