"""Weeks in simulated homes: Antwatt against no schedule, the usual rule, and perfect hindsight."""
