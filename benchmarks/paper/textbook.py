"""A textbook ant colony with the paper's settings: each ant builds a plan from nothing, drawing hour by hour."""

import numpy as np

from ..referee.score import Document
from .households import battery_by_rule, with_battery_by_rule

ANTS = 10
ITERATIONS = 600
PHEROMONE_EXPONENT = 2
VISIBILITY_EXPONENT = 6
TRAIL_DECAY = 0.5
EVAPORATION = 0.05
# Sun makes some hours free, and visibility is one over the cost.
LEAST_COST = 0.01


class Appliance:
    """The options of one appliance, which are starts or single hours, and the pheromone on each."""

    def __init__(self, device: Document) -> None:
        self.id, self.shiftable = device["id"], "profile_kw" in device
        if self.shiftable:
            self.hours, profile_kw = np.arange(device["earliest"], device["latest"] + 1), device["profile_kw"]
        else:
            self.hours, profile_kw = np.arange(device["start"], device["end"]), [device["step_kw"]]
        self.kw = np.array([np.pad(profile_kw, (hour, 24 - hour - len(profile_kw))) for hour in self.hours])
        self.waiting = (self.hours - self.hours[0]) * device.get("wait_cost", 0)
        self.picks = device.get("need_steps", 1)
        self.pheromone = np.ones(len(self.hours))

    def choose(self, added_cost: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Return which options each ant takes, and make the local update."""
        visibility = 1 / (added_cost + self.waiting + LEAST_COST)
        weights = self.pheromone**PHEROMONE_EXPONENT * visibility**VISIBILITY_EXPONENT
        taken = (rng.exponential(size=weights.shape) / weights).argsort().argsort() < self.picks
        self.pheromone = 1 + (self.pheromone - 1) * (1 - TRAIL_DECAY) ** taken.sum(axis=0)
        return taken

    def reinforce(self, taken: np.ndarray) -> None:
        """Make the global update, towards a trail that is as many times the first as there are hours."""
        self.pheromone[taken] += EVAPORATION * (24 - self.pheromone[taken])


def textbook(home: Document) -> Document:
    """Return the best plan of all iterations."""
    rng, least, best = np.random.default_rng(0), np.inf, []
    appliances = [Appliance(device) for device in home["shiftable"] + home["elastic"]]
    for _ in range(ITERATIONS):
        costs, taken = _tour(home, appliances, rng)
        if costs.min() < least:
            least, best = costs.min(), [each[costs.argmin()] for each in taken]
        for appliance, options in zip(appliances, best, strict=True):
            appliance.reinforce(options)
    hours = [(each, each.hours[options]) for each, options in zip(appliances, best, strict=True)]
    starts = {each.id: int(at[0]) for each, at in hours if each.shiftable}
    steps = {each.id: np.bincount(at, minlength=24).tolist() for each, at in hours if not each.shiftable}
    return with_battery_by_rule(home, {"shiftable": starts, "elastic": steps})


def _tour(home: Document, appliances: list[Appliance], rng: np.random.Generator) -> tuple[np.ndarray, list[np.ndarray]]:
    kw = np.tile(np.subtract(home["fixed_kw"], home["generation_kw"]), (ANTS, 1))
    waiting, taken = np.zeros(ANTS), {}
    for index in rng.permutation(len(appliances)):
        appliance = appliances[index]
        taken[index] = appliance.choose(_cost(home, kw[:, None] + appliance.kw) - _cost(home, kw)[:, None], rng)
        kw += taken[index] @ appliance.kw
        waiting += taken[index] @ appliance.waiting
    return _cost(home, kw + battery_by_rule(home, kw)) + waiting, [taken[index] for index in sorted(taken)]


def _cost(home: Document, kw: np.ndarray) -> np.ndarray:
    cost = np.maximum(kw, 0) @ home["import_price"]
    for block in home["blocks"]:
        cost += (kw * (kw > block["above_kw"] + 1e-6)) @ block["surcharge"]
    return cost + np.maximum(kw - home["import_limit_kw"], 0).sum(axis=-1) * home["overload_cost"]
