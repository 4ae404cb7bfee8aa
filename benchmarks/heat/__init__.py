"""Weeks of heating and hot water in houses that NREL's OCHRE simulates, against held setpoints and a simple rule."""
