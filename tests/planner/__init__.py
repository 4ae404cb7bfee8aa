"""Tests of the planner, which need no Home Assistant."""
