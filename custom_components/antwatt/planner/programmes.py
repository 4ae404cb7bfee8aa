"""Places programmes by pricing every start."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .placement import Placement
from .problem import Floats, Ints, Problem, Programme
from .view import View

SLACK = 1e-9
MOST_CHEAP_CELLS = 20_000
SUMS_PER_CELL = 20


def footprint(programme: Programme, first_share: float) -> tuple[Floats, Floats]:
    """Return the highest and the mean power in each slot of a run whose first slot lasts `first_share`."""
    profile = programme.profile_kw
    length = len(profile) - 1 + programme.last_share
    edges = np.minimum(np.arange(len(profile) + 1), length)
    slot_edges = np.concatenate([[0], first_share + np.arange(np.ceil(length - first_share - SLACK).clip(0) + 1)])
    # A slot of the run overlaps two slots of the profile at most: the one with its own number, and the one before.
    parts = np.arange(len(slot_edges) - 1)[:, None] - np.array([0, 1])
    is_real, parts = (parts >= 0) & (parts < len(profile)), parts.clip(0, len(profile) - 1)
    overlap = np.minimum(slot_edges[1:, None], edges[parts + 1]) - np.maximum(slot_edges[:-1, None], edges[parts])
    overlap *= is_real & (overlap > 0)
    kw = profile[parts]
    return (kw * (overlap > SLACK)).max(axis=1), (kw * overlap).sum(axis=1) / np.diff(slot_edges)


class Starts:
    """Every start that one programme may take, with the draw and the penalty of each."""

    def __init__(self, programme: Programme, problem: Problem) -> None:
        self.programme = programme
        self.first = np.array([start for start in programme.starts if start not in programme.barred])
        shapes = [footprint(programme, 1.0), footprint(programme, problem.first_share)]
        width = max(len(kw) for kw, _ in shapes)
        padded = np.zeros((2, 2, width))
        for row, shape in zip(padded, shapes, strict=True):
            row[:, : len(shape[0])] = shape
        self._shape = now = (self.first == 0).astype(int)
        self.end = self.first + np.array([len(kw) for kw, _ in shapes])[now]
        self.penalty = self._penalty(problem)
        self._reach = range(self.first[0], min(self.first[-1] + width, problem.slots))
        self._levels_kw, self._level = np.unique(padded[:, 0], return_inverse=True)
        self._shares = np.divide(padded[:, 1], padded[:, 0], out=np.ones((2, width)), where=padded[:, 0] > 0)
        self._fills_its_slots = bool((self._shares[now[[0, -1]]] >= 1).all())
        self.size = max(len(self._levels_kw) * len(self._reach), len(self.first) * width)
        """How many numbers it takes to price the starts for one ant."""
        # Each start's draw is a window on one strip, which holds both shapes between zeros.
        strip = np.zeros((2, 2, 2 * problem.slots + width))
        strip[..., problem.slots : problem.slots + width] = padded.transpose(1, 0, 2)
        self._windows = sliding_window_view(strip.reshape(2, -1), problem.slots, axis=1)
        self._window_of = now * strip.shape[2] + problem.slots - self.first

    def _penalty(self, problem: Problem) -> Floats:
        programme = self.programme
        clock = np.concatenate([[0], np.cumsum(problem.hours)])
        penalty: Floats = (clock[self.first] - clock[programme.starts[0]]) * programme.wait_cost
        if programme.due is not None:
            overdue = clock[self.first] - clock[np.clip(programme.due, 0, problem.slots)]
            penalty += np.maximum(overdue - min(programme.due, 0) * problem.slot_minutes / 60, 0) * programme.late_cost
        if programme.announced is not None:
            penalty += (self.first != programme.announced) * programme.move_cost
        return penalty

    def costs(self, view: View) -> Floats:
        """Return the cost of each start, by ant."""
        energy, power = view.costs(self._levels_kw[:, None], slice(self._reach.start, self._reach.stop))
        if self._fills_its_slots:
            by_slot = self._by_slot(energy + power)
        else:
            by_slot = self._by_slot(energy) * self._shares[self._shape].T + self._by_slot(power)
        costs: Floats = by_slot.sum(axis=1) + self.penalty
        return costs

    @cached_property
    def _cells(self) -> Ints:
        """Where each slot of each start's run lies in a table of costs by level and slot."""
        slots = self.first - self.first[0] + np.arange(self._level.shape[1])[:, None]
        cells: Ints = self._level[self._shape].T * len(self._reach) + np.minimum(slots, len(self._reach) - 1)
        return cells

    def _by_slot(self, costs: Floats) -> Floats:
        return costs.reshape(len(costs), -1).take(self._cells, axis=1)

    def draw(self, picked: Ints) -> Floats:
        """Return the full and the mean power in each slot, for each ant's pick among the starts."""
        return self._windows[:, self._window_of[picked]]


class Family:
    """A programme and all that follow it, which are placed together so that their order always holds."""

    def __init__(self, members: Sequence[Programme], problem: Problem) -> None:
        self.ids = tuple(member.id for member in members)
        self.most_kw = max(member.most_kw for member in members)
        self.members = [Starts(member, problem) for member in members]
        self.reach = range(min(each.first[0] for each in self.members), max(each.end[-1] for each in self.members))
        self.work = SUMS_PER_CELL * sum(member.size for member in self.members)
        self.is_cheap = all(member.size <= MOST_CHEAP_CELLS for member in self.members)
        self._leader = [self.ids.index(member.after) if member.after else 0 for member in members]
        self.forks = len(set(self._leader[1:])) < len(members) - 1
        # For each start of a member's leader, the index of the member's own first start that is left.
        self._room = [np.zeros(1, int)]
        earliest = [0]
        for member, leader in zip(self.members[1:], self._leader[1:], strict=True):
            room = np.searchsorted(member.first, self.members[leader].end)
            if room[earliest[leader]] == len(member.first):
                room = np.minimum(room, len(member.first) - 1)
            self._room.append(room)
            earliest.append(room[earliest[leader]])

    def place(self, view: View) -> Placement:
        """Return the best starts for each ant. They are exact unless two programmes follow the same one."""
        return self._cheapest([member.costs(view) for member in self.members], view if self.forks else None)

    def place_quickly(self, view: View) -> Placement:
        """Return the best starts too, or those that wait least where there are too many to price."""
        if self.is_cheap:
            return self.place(view)
        return self._cheapest([np.tile(member.penalty, (view.ants, 1)) for member in self.members], None)

    def _cheapest(self, own: list[Floats], view: View | None) -> Placement:
        """Pick starts by their costs. With a `view`, programmes that follow the same one make room for each other."""
        following = self._following(own)
        picks = [(own[0] + following[0]).argmin(axis=1)]
        drawn, penalty = self.members[0].draw(picks[0]), self.members[0].penalty[picks[0]]
        for index, member in enumerate(self.members[1:], 1):
            if view:
                own[index] = member.costs(replace(view, grid_kw=view.grid_kw + drawn[0]))
            costs = own[index] + following[index]
            costs[np.arange(len(member.first)) < self._room[index][picks[self._leader[index]], None]] = np.inf
            picks.append(costs.argmin(axis=1))
            drawn, penalty = drawn + member.draw(picks[-1]), penalty + member.penalty[picks[-1]]
        starts = np.array([member.first[pick] for member, pick in zip(self.members, picks, strict=True)])
        return Placement(starts.T, drawn[0], drawn[1], penalty)

    def powers(self, choice: Ints) -> dict[str, Floats]:
        """Return each programme's draw from these starts."""
        return {
            name: member.draw(np.searchsorted(member.first, starts))[0]
            for name, member, starts in zip(self.ids, self.members, choice.T, strict=True)
        }

    def _following(self, own: list[Floats]) -> list[Floats | float]:
        """Return, for each start of each member, the least that its followers then cost."""
        following: list[Floats | float] = [0.0] * len(own)
        for index in range(len(own) - 1, 0, -1):
            least = np.full((len(own[index]), own[index].shape[1] + 1), np.inf)
            least[:, -2::-1] = np.minimum.accumulate((own[index] + following[index])[:, ::-1], axis=1)
            following[self._leader[index]] += least[:, self._room[index]]
        return following


def families(problem: Problem) -> list[Family]:
    """Group the programmes that are tied by an order, each leader before its followers."""
    programmes = [load for load in problem.loads if isinstance(load, Programme)]

    def lineage(leader: Programme) -> Iterator[Programme]:
        yield leader
        for programme in programmes:
            if programme.after == leader.id:
                yield from lineage(programme)

    return [Family(list(lineage(programme)), problem) for programme in programmes if programme.after is None]
