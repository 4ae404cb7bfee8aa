"""The planning problem as a mixed-integer programme, solved by HiGHS."""

from dataclasses import dataclass
from itertools import pairwise
from time import process_time
from typing import Any

import highspy

from .score import Document

Expression = Any  # a highspy variable or linear expression
Read = Any  # takes the solved column values, returns one device's part of the plan


@dataclass(frozen=True)
class Exact:
    """HiGHS's best plan, and the objective that no plan can beat."""

    plan: Document
    bound: float
    seconds: float
    progress: list[tuple[float, float]]
    """The seconds taken and the objective, for each better plan that it found."""


def solve(problem: Document, seconds: float, gap: float = 1e-4) -> Exact:
    """Solve on one thread until `gap` is proven, or until there is a plan and `seconds` have passed.

    Seconds are the processor's, so that other work on the machine does not count against HiGHS.
    """
    model, progress = _Model(problem), []
    highs = model.highs
    highs.setOptionValue("mip_rel_gap", gap)
    highs.setOptionValue("threads", 1)

    def note(event: Any) -> None:
        progress.append((process_time() - began, event.data_out.objective_function_value))

    def end_in_time(event: Any) -> None:
        if progress and process_time() - began > seconds:
            event.interrupt()

    highs.cbMipImprovingSolution += note
    highs.cbMipInterrupt += end_in_time
    began = process_time()
    highs.minimize(highs.qsum(model.costs))
    took, values = process_time() - began, highs.getSolution().col_value
    plan = {kind: {name: read(values) for name, read in devices.items()} for kind, devices in model.readers.items()}
    return Exact(plan, highs.getInfo().mip_dual_bound, took, progress)


class _Model:
    def __init__(self, problem: Document) -> None:
        self.problem = problem
        self.highs = highspy.Highs()
        self.highs.silent()
        self.hours = problem["slot_minutes"] / 60
        self.slots = range(len(problem["fixed_kw"]))
        self.costs: list[Expression] = []
        self.power: list[list[Expression]] = [[] for _ in self.slots]
        self.idle = [f - g for f, g in zip(problem["fixed_kw"], problem["generation_kw"], strict=True)]
        self.lowest, self.highest = list(self.idle), list(self.idle)
        self.starts: dict[str, dict[int, Expression]] = {}
        self.readers = {
            kind: {device["id"]: add(device) for device in problem[kind]}
            for kind, add in {
                "shiftable": self._shiftable,
                "elastic": self._elastic,
                "thermal": self._thermal,
                "batteries": self._battery,
            }.items()
        }
        self._order_jobs()
        self._meter()

    def _shiftable(self, job: Document) -> Read:
        window = range(job["earliest"], job["latest"] + 1)
        starts = self.starts[job["id"]] = {s: self.highs.addBinary() for s in window}
        self.highs.addConstr(self.highs.qsum(starts.values()) == 1)
        for start, chosen in starts.items():
            self.costs.append(chosen * ((start - job["earliest"]) * self.hours * job["wait_cost"]))
            for offset, kw in enumerate(job["profile_kw"]):
                self.power[start + offset].append(chosen * kw)
        for t in range(job["earliest"], job["latest"] + len(job["profile_kw"])):
            self.highest[t] += max(job["profile_kw"])
        return lambda values: max(starts, key=lambda s: values[starts[s].index])

    def _order_jobs(self) -> None:
        lengths = {job["id"]: len(job["profile_kw"]) for job in self.problem["shiftable"]}
        for job in self.problem["shiftable"]:
            if not (before := job.get("after")):
                continue
            for t in self.starts[job["id"]]:
                begun = [x for s, x in self.starts[job["id"]].items() if s <= t]
                ended = [-1.0 * x for s, x in self.starts[before].items() if s + lengths[before] <= t]
                self.highs.addConstr(self.highs.qsum(begun + ended) <= 0)

    def _level(self, device: Document, t: int) -> tuple[Expression, Expression]:
        """Add a device's power in one slot; return its step count and its on flag."""
        on = steps = self.highs.addBinary()
        if device["max_steps"] > 1:
            steps = self.highs.addIntegral(0, device["max_steps"])
            self.highs.addConstr(steps >= on * device["min_steps"])
            self.highs.addConstr(steps <= on * device["max_steps"])
        self.power[t].append(steps * device["step_kw"])
        self.highest[t] += device["max_steps"] * device["step_kw"]
        return steps, on

    def _read_steps(self, steps: dict[int, Expression]) -> Read:
        return lambda values: [round(values[steps[t].index]) if t in steps else 0 for t in self.slots]

    def _elastic(self, device: Document) -> Read:
        add, total = self.highs.addConstr, self.highs.qsum
        first, end = device["start"], device["end"]
        steps, on, begins = {}, {}, {}
        for t in range(first, end):
            steps[t], on[t] = self._level(device, t)
            begins[t] = self.highs.addVariable(0, int(t + device["min_on"] <= end))
            self.costs.append(begins[t] * device["start_cost"])
            add(begins[t] >= (on[t] - on[t - 1] if t > first else on[t]))
            add(total(begins[s] for s in range(max(first, t - device["min_on"] + 1), t + 1)) <= on[t])
            rest = max(first, t - device["min_off"])
            if rest < t:
                add(on[rest] + total(begins[s] for s in range(rest + 1, t + 1)) <= 1)
            if device["max_off"] and t - device["max_off"] >= first:
                add(total(on[s] for s in range(t - device["max_off"], t + 1)) >= 1)
        add(total(steps.values()) == device["need_steps"])
        return self._read_steps(steps)

    def _thermal(self, device: Document) -> Read:
        kept = 1 - self.hours * device["loss_per_hour"]
        steps, temperature = {}, device["initial_c"]
        for t in self.slots:
            steps[t], _ = self._level(device, t)
            heat = steps[t] * (self.hours * device["step_kw"] * device["gain_c_per_kwh"][t])
            drift = (1 - kept) * device["ambient_c"][t] - device["draw_c"][t]
            following, outside = self.highs.addVariable(-100, 200), self.highs.addVariable()
            self.highs.addConstr(following == heat + temperature * kept + drift)
            self.highs.addConstr(following + outside >= device["min_c"][t])
            self.highs.addConstr(following - outside <= device["max_c"][t])
            self.costs.append(outside * (self.hours * device["discomfort_cost"]))
            temperature = following
        return self._read_steps(steps)

    def _battery(self, battery: Document) -> Read:
        flows, level = [], battery["initial_kwh"]
        for t in self.slots:
            charge = self.highs.addVariable(0, battery["charge_kw"])
            discharge = self.highs.addVariable(0, battery["discharge_kw"])
            if min(self.problem["import_price"][t], self.problem["export_price"][t]) < 0:
                # Wasting energy pays here, so forbid charging and discharging at once.
                charging = self.highs.addBinary()
                self.highs.addConstr(charge <= charging * battery["charge_kw"])
                self.highs.addConstr(discharge <= (1 - charging) * battery["discharge_kw"])
            floor = battery["final_kwh"] if t == self.slots[-1] else battery["min_kwh"]
            following = self.highs.addVariable(floor, battery["max_kwh"])
            stored = charge * battery["efficiency"] - discharge * (1 / battery["efficiency"])
            self.highs.addConstr(following == stored * self.hours + level)
            self.costs.append(discharge * (self.hours * battery["wear_cost"]))
            self.power[t].append(charge - discharge)
            self.lowest[t] -= battery["discharge_kw"]
            self.highest[t] += battery["charge_kw"]
            flows.append((charge.index, discharge.index))
            level = following

        def read(values: list[float]) -> list[float]:
            efficiency = battery["efficiency"]
            stored = [values[c] * efficiency - values[d] / efficiency for c, d in flows]
            return [kw / efficiency if kw > 0 else kw * efficiency for kw in stored]

        return read

    def _meter(self) -> None:
        peak = self.problem["peak_charge"]
        new_peak = self.highs.addVariable()
        self.costs.append(new_peak * peak["per_kw"])
        one = self.highs.addVariable(1, 1)
        for t in self.slots:
            net = self.highs.qsum([one * self.idle[t], *self.power[t]])
            if peak["per_kw"]:
                self.highs.addConstr(net <= new_peak + peak["already_kw"])
            self._price_slot(t, net, one)

    def _price_slot(self, t: int, net: Expression, one: Expression) -> None:
        """Price a slot's net draw piece by piece, with a binary at each bend that isn't convex."""
        p, low, high = self.problem, min(self.lowest[t], 0), max(self.highest[t], 0) + 0.01
        bends = {-p["export_limit_kw"], 0, p["import_limit_kw"][t], *(b["above_kw"] for b in p["blocks"])}
        edges = [low, *sorted(x for x in bends if low < x < high), high]
        widths = [right - left for left, right in pairwise(edges)]
        pieces = [self.highs.addVariable(0, width) for width in widths]
        slopes = [self._slope(t, left) for left in edges[:-1]]
        self.highs.addConstr(net == self.highs.qsum(pieces) + low)
        self.costs.append(one * (self.hours * max(low, -p["export_limit_kw"]) * p["export_price"][t]))
        self.costs += [piece * (slope * self.hours) for piece, slope in zip(pieces, slopes, strict=True)]
        for k in range(1, len(pieces)):
            jump = sum(
                block["surcharge"][t] * edges[k]
                for block in p["blocks"]
                if p["block_mode"] == "whole" and block["above_kw"] == edges[k]
            )
            if jump or slopes[k] < slopes[k - 1]:
                passed = self.highs.addBinary()
                self.costs.append(passed * (jump * self.hours))
                for i, piece in enumerate(pieces):
                    full = passed * widths[i]
                    self.highs.addConstr(piece >= full if i < k else piece <= full)

    def _slope(self, t: int, kw: float) -> float:
        p = self.problem
        if kw < 0:
            return p["export_price"][t] if kw >= -p["export_limit_kw"] else 0.0
        surcharges = sum(block["surcharge"][t] for block in p["blocks"] if kw >= block["above_kw"])
        return p["import_price"][t] + surcharges + p["overload_cost"] * (kw >= p["import_limit_kw"][t])
