"""An independent scorer, seeded homes, and two other solvers. Nothing here imports the planner."""
