"""Shares out the power that there is. It needs no plan, no price and no clock, and changes nothing."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from math import floor, inf

from ..model.phases import Phase
from ..model.power import SHORTEST_REST, Grant, Room, Want

NOISE_KW = 0.02
SMALLEST_RAISE_KW = 0.25
# A load that is paused again soon after it resumed rests twice as long, so that a cycling oven cannot make it flap.
LONGEST_REST = timedelta(minutes=16)

type Wants = Mapping[str, Want]
type Grants = Mapping[str, Grant]


def share(wants: Wants, room: Room, before: Grants) -> dict[str, Grant]:
    """Cut the least important loads until the home fits its room, or else give spare room to one that is held."""
    grants = {key: _at_least(before.get(key, Grant()), want) for key, want in wants.items()}
    cuts = _cuts(wants, room, grants)
    return grants | (_stops_in_doubt(wants, room, grants | cuts) | cuts or _raises(wants, room, grants))


def rise_kw(wants: Wants, grants: Grants) -> float:
    """Return by how much the home's draw will rise once the devices have been told."""
    total_kw = sum(next_kw(want, grants.get(key, Grant())) - want.drawn_kw for key, want in wants.items())
    return min(total_kw, max(total_kw - sum(want.cover_kw for want in wants.values()), 0))


def phase_rise_kw(wants: Wants, grants: Grants, phase: Phase) -> float:
    """Return the same for one phase, at worst."""
    total_kw = 0.0
    for key, want in wants.items():
        change_kw = next_kw(want, grants.get(key, Grant())) - want.drawn_kw
        total_kw += want.spread.shares.get(phase, 0.0) * (change_kw if want.spread.known else max(change_kw, 0))
    return total_kw


def fits(wants: Wants, grants: Grants, room: Room) -> bool:
    """Tell whether the home and each of its phases will be within their room."""
    if rise_kw(wants, grants) > room.free_kw() + NOISE_KW:
        return False
    return all(phase_rise_kw(wants, grants, phase) <= kw + NOISE_KW for phase, kw in room.phases_kw.items())


def _fuse_room_kw(want: Want, room: Room, rises_kw: Mapping[Phase, float]) -> float:
    """Return how much more the fuses let one device draw."""
    shares = want.spread.shares
    rooms_kw = ((kw - rises_kw[phase]) / shares[phase] for phase, kw in room.phases_kw.items() if phase in shares)
    return min(rooms_kw, default=inf)


def next_kw(want: Want, grant: Grant) -> float:
    """Return what a device will draw once it has been told."""
    told_kw = min(want.planned_kw, grant.most_kw)
    if told_kw < want.set_kw - NOISE_KW:
        # What a device measures may be more than what its levels are taken to draw.
        return min(want.drawn_kw, told_kw + max(want.drawn_kw - want.set_kw, 0)) if told_kw else 0.0
    if told_kw > want.set_kw + NOISE_KW:
        return max(want.drawn_kw, min(want.drawn_kw, want.set_kw) + told_kw - want.set_kw)
    return want.drawn_kw


def _at_least(grant: Grant, want: Want) -> Grant:
    return replace(grant, ceiling_kw=want.least_kw) if grant.most_kw < want.least_kw else grant


def _cuts(wants: Wants, room: Room, grants: Grants) -> dict[str, Grant]:
    cuts: dict[str, Grant] = {}
    if fits(wants, grants, room):
        return cuts
    for key in sorted(wants, key=lambda key: (wants[key].priority, -next_kw(wants[key], grants[key]))):
        want, grant, rising_kw = wants[key], grants[key], rise_kw(wants, {**grants, **cuts})
        rises_kw = {phase: phase_rise_kw(wants, {**grants, **cuts}, phase) for phase in room.phases_kw}
        over_fuse_kw = -_fuse_room_kw(want, room, rises_kw)
        if (over_kw := max(rising_kw - room.free_kw(urgent=want.urgent), over_fuse_kw)) <= NOISE_KW:
            continue
        draw_kw = next_kw(want, grant)
        level_kw = min(draw_kw, want.planned_kw, grant.most_kw)
        # One that was turned down in vain is stopped.
        wanted_kw = 0.0 if room.unheeded and grant.held else level_kw - over_kw
        ceiling_kw = max(_on_a_step(wanted_kw, want), want.least_kw)
        if ceiling_kw < level_kw - NOISE_KW:
            rest = _rest(grant, room.now, overload=rising_kw > room.limit_kw or over_fuse_kw > 0)
            drew_kw = grant.drew_kw if grant.held else draw_kw
            cuts[key] = Grant(ceiling_kw=ceiling_kw, since=room.now, rest=rest, drew_kw=drew_kw)
    return cuts


def _stops_in_doubt(wants: Wants, room: Room, grants: Grants) -> dict[str, Grant]:
    """While the home stays over its limit, stop what is on but shows no draw: its meter may be stuck."""
    if fits(wants, grants, replace(room, peak_kw=inf)):
        return {}
    over = {phase for phase, kw in room.phases_kw.items() if kw < 0}
    return {
        key: Grant(
            ceiling_kw=0.0, since=room.now, rest=_rest(grants[key], room.now, overload=True), drew_kw=want.set_kw
        )
        for key, want in wants.items()
        if want.drawn_kw <= NOISE_KW < min(want.set_kw, want.planned_kw, grants[key].most_kw)
        and not want.least_kw
        and (room.limit_kw < 0 or over & want.spread.shares.keys())
    }


def _rest(grant: Grant, now: datetime, *, overload: bool) -> timedelta:
    """Return how long a cut lasts. For the peak it does not grow, since the running mean itself paces the load."""
    if grant.held:
        return grant.rest
    lately_resumed = grant.since is not None and now - grant.since < LONGEST_REST
    return min(2 * grant.rest, LONGEST_REST) if overload and lately_resumed else SHORTEST_REST


def _raises(wants: Wants, room: Room, grants: Grants) -> dict[str, Grant]:
    held = [key for key, grant in grants.items() if grant.held]
    if room.calm is None or not held:
        return {}
    if room.calm.is_unbounded:
        return {key: replace(grants[key], ceiling_kw=None, since=room.now) for key in held}
    rising_kw = max(rise_kw(wants, grants), 0)
    rises_kw = {phase: max(phase_rise_kw(wants, grants, phase), 0) for phase in room.phases_kw}
    for key in sorted(held, key=lambda key: -wants[key].priority):
        want = wants[key]
        spare_kw = min(room.calm.free_kw(urgent=want.urgent), room.free_kw(urgent=want.urgent)) - rising_kw
        spare_kw = min(spare_kw, *(_fuse_room_kw(want, each, rises_kw) for each in (room, room.calm)))
        if raised := _raised(want, grants[key], spare_kw, room.now):
            return {key: raised}
    return {}


def _raised(want: Want, grant: Grant, spare_kw: float, now: datetime) -> Grant | None:
    """Lift a ceiling that has had its rest, wholly or in part."""
    rested = now - (grant.since or now)
    if rested < grant.rest:
        return None
    # What it drew may have been a motor's start, or a wrong reading.
    drew_kw = min(grant.drew_kw, want.rated_kw) if rested >= LONGEST_REST else grant.drew_kw
    if not want.step_kw:
        has_room = spare_kw + NOISE_KW >= max(drew_kw, want.planned_kw - want.set_kw)
        return replace(grant, ceiling_kw=None, since=now) if has_room else None
    level_kw = min(want.set_kw, grant.most_kw) + spare_kw
    if level_kw + NOISE_KW >= (want.planned_kw or drew_kw):
        return replace(grant, ceiling_kw=None, since=now)
    ceiling_kw = _on_a_step(level_kw, want)
    return replace(grant, ceiling_kw=ceiling_kw) if ceiling_kw >= grant.most_kw + SMALLEST_RAISE_KW else None


def _on_a_step(power_kw: float, want: Want) -> float:
    """Return the highest of a device's steps that does not pass a power, or zero."""
    stepped_kw = floor(power_kw / want.step_kw + 1e-6) * want.step_kw if want.step_kw else 0.0
    return stepped_kw if stepped_kw >= want.lowest_kw - 1e-6 else 0.0
