"""Places programmes by pricing every start."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .placement import Placement
from .problem import Floats, Ints, Problem, Programme
from .view import View

SLACK = 1e-9


def footprint(programme: Programme, first_share: float) -> tuple[Floats, Floats]:
    """Return the highest and the mean power in each slot of a run whose first slot lasts `first_share`."""
    profile = programme.profile_kw
    length = len(profile) - 1 + programme.last_share
    edges = np.minimum(np.arange(len(profile) + 1), length)
    slot_edges = np.concatenate([[0], first_share + np.arange(np.ceil(length - first_share - SLACK).clip(0) + 1)])
    overlap = np.minimum(slot_edges[1:, None], edges[1:]) - np.maximum(slot_edges[:-1, None], edges[:-1])
    overlap *= overlap > 0
    return (profile * (overlap > SLACK)).max(axis=1), overlap @ profile / np.diff(slot_edges)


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
        now = (self.first == 0).astype(int)
        self.kw, mean_kw = padded[now, 0], padded[now, 1]
        self.share = np.divide(mean_kw, self.kw, out=np.ones_like(mean_kw), where=self.kw > 0)
        self.end = self.first + np.array([len(kw) for kw, _ in shapes])[now]
        self.slots = np.minimum(self.first[:, None] + np.arange(width), problem.slots - 1)
        self.penalty = self._penalty(problem)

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
        energy, power = view.costs(self.kw, self.slots)
        costs: Floats = (energy * self.share + power).sum(axis=2) + self.penalty
        return costs

    def draw(self, picked: Ints, slots: int) -> tuple[Floats, Floats]:
        """Return the full and the mean power in each slot, for each ant's pick among the starts."""
        kw, mean_kw = np.zeros((2, len(picked), slots + self.kw.shape[1]))
        cells = np.arange(len(picked))[:, None], self.first[picked, None] + np.arange(self.kw.shape[1])
        kw[cells] = self.kw[picked]
        mean_kw[cells] = self.kw[picked] * self.share[picked]
        return kw[:, :slots], mean_kw[:, :slots]


class Family:
    """A programme and all that follow it, which are placed together so that their order always holds."""

    def __init__(self, members: Sequence[Programme], problem: Problem) -> None:
        self.ids = tuple(member.id for member in members)
        self.most_kw = max(member.most_kw for member in members)
        self._slots = problem.slots
        self.members = [Starts(member, problem) for member in members]
        self.reach = range(min(each.first[0] for each in self.members), max(each.end[-1] for each in self.members))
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
        own = [member.costs(view) for member in self.members]
        following = self._following(own)
        kw, mean_kw = np.zeros((2, *view.grid_kw.shape))
        picks: list[Ints] = []
        for index, (member, leader) in enumerate(zip(self.members, self._leader, strict=True)):
            if index and self.forks:
                own[index] = member.costs(replace(view, grid_kw=view.grid_kw + kw))
            costs = own[index] + following[index]
            if index:
                costs[np.arange(len(member.first)) < self._room[index][picks[leader], None]] = np.inf
            picks.append(costs.argmin(axis=1))
            full, mean = member.draw(picks[-1], kw.shape[1])
            kw += full
            mean_kw += mean
        return Placement(
            choice=np.stack([member.first[pick] for member, pick in zip(self.members, picks, strict=True)], axis=1),
            kw=kw,
            mean_kw=mean_kw,
            penalty=np.sum([member.penalty[pick] for member, pick in zip(self.members, picks, strict=True)], axis=0),
        )

    def powers(self, choice: Ints) -> dict[str, Floats]:
        """Return each programme's draw from these starts."""
        return {
            name: member.draw(np.searchsorted(member.first, starts), self._slots)[0]
            for name, member, starts in zip(self.ids, self.members, choice.T, strict=True)
        }

    def _following(self, own: list[Floats]) -> list[Floats]:
        """Return, for each start of each member, the least that its followers then cost."""
        following = [np.zeros_like(costs) for costs in own]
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
