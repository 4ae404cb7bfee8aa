"""From the devices' needs to the planner's problem."""

from collections.abc import Iterable
from dataclasses import replace

from ..planner.problem import Battery, Elastic, Problem, Programme, Thermal
from .clock import MINUTE, SLOT
from .outlook import Need, Outlook, owner_of


def build_problem(outlook: Outlook, needs: Iterable[Need]) -> Problem:
    """Put a home's prices, limits and needs together."""
    slots, rates, needs = outlook.slots, outlook.rates, list(needs)
    loads = _without_absent_leaders([load for need in needs for load in need.loads])
    return Problem(
        slot_minutes=SLOT / MINUTE,
        first_share=slots.first_share,
        import_price=rates.import_price,
        export_price=rates.export_price,
        blocks=rates.blocks,
        block_mode=rates.block_mode,
        import_limit_kw=outlook.limit_kw,
        export_limit_kw=outlook.export_limit_kw,
        peak_charge=outlook.peak_charge,
        overload_cost=outlook.overload_cost,
        fixed_kw=outlook.base_kw + sum(need.fixed_kw for need in needs),
        generation_kw=outlook.generation_kw,
        loads=loads,
        batteries=tuple(_naming_loads(battery, loads) for need in needs for battery in need.batteries),
    )


def _naming_loads(battery: Battery, loads: Iterable[Programme | Elastic | Thermal]) -> Battery:
    """Turn the devices that a battery must not feed into their loads."""
    unfed = tuple(load.id for load in loads if owner_of(load.id) in battery.never_feeds)
    return replace(battery, never_feeds=unfed)


def _without_absent_leaders(loads: list[Programme | Elastic | Thermal]) -> tuple[Programme | Elastic | Thermal, ...]:
    """Drop the order of a programme that follows one which is not in this problem."""
    planned = {load.id for load in loads}
    return tuple(
        replace(load, after=None) if isinstance(load, Programme) and load.after not in planned else load
        for load in loads
    )
