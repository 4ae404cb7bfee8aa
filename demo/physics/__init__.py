"""The home's physics and habits: seeded, stepped by elapsed time, and free of Home Assistant."""
