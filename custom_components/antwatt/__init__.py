"""Antwatt runs a home's devices when power is cheap."""
