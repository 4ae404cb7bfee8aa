"""Adds up the homes' tallies."""

from collections import Counter

OUTCOMES = ("met", "told", "too late to tell", "silent")
SHORTCUTS = (
    "Five-minute steps, no recorder, no threads, a ledger that is stored only at stops, and the real planner with "
    "one ant and no rounds. In 24 homes of 25, plans are coarse and reach 25 hours ahead, and "
    "Antwatt's only entities are the status sensors."
)


class Summary:
    def __init__(self, reports):
        self.faulty, self.fault_free = Counter(), Counter()
        for report in reports:
            for name, tally in report.user_properties:
                if name in ("faulty", "fault_free"):
                    getattr(self, name).update(tally)
        self.total = self.faulty + self.fault_free

    def false_alarms_per_100_days(self):
        days = _group(self.fault_free, "days of")
        return {name: 100 * self.fault_free[f"false alarm: {name}"] / count for name, count in days.items()}

    def lines(self):
        yield SHORTCUTS
        yield f"{self.total['days']} days, at {self.total['cpu_ms'] / 1000 / self.total['days']:.2f} CPU seconds each."
        for title, tally in (("With faults", self.faulty), ("Fault-free", self.fault_free)):
            yield f"{title}: " + _listed({key: tally[key] for key in ("homes", "days", "devices", "overloads")})
            needs = {outcome: tally[f"need: {outcome}"] for outcome in OUTCOMES}
            ahead = tally["told an hour ahead"]
            yield f"  needs {sum(needs.values())}: {_listed(needs)}; told an hour or more ahead {ahead}"
        faults = _group(self.total, "fault")
        yield f"Faults {sum(faults.values())}: {_listed(faults)}"
        rates = {name: f"{rate:.2f}" for name, rate in self.false_alarms_per_100_days().items()}
        yield f"False alarms for each device in 100 fault-free days, which must be under 1: {_listed(rates)}"
        yield f"Broken claims: {_listed(_group(self.total, 'broken'))}"


def _group(tally, name):
    return {key.removeprefix(f"{name}: "): tally[key] for key in sorted(tally) if key.startswith(f"{name}: ")}


def _listed(figures):
    return ", ".join(f"{name} {figure}" for name, figure in figures.items()) or "none"
