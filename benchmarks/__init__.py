"""Measures of the planner and the rest of Antwatt. Run `python -m benchmarks`."""
