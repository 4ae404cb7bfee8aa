"""Reads from a thermostat's panel whether it heats or cools, and whether it runs."""

from ...drivers.capabilities import Panel
from ..parts.setpoint import Setpoint


def sign_of(setpoint: Setpoint, panel: Panel, indoor_c: float | None, last: int | None) -> int:
    """Tell heating from cooling. Between two setpoints, it is whichever the room last called for."""
    if sign := panel.direction or panel.working:
        return sign
    low_c, high_c = (setpoint.side_c(setpoint.own, side) for side in (1, -1))
    if indoor_c is None or low_c is None or high_c is None:
        return last or 1
    if last and low_c < indoor_c < high_c:
        return last
    return 1 if indoor_c <= (low_c + high_c) / 2 else -1


def is_on(setpoint: Setpoint, panel: Panel | None) -> bool | None:
    """Tell whether the device runs. One that does not say so is taken to run while it is short of its setpoint."""
    if panel is None:
        return None
    if panel.working is not None:
        return panel.working != 0
    low_c, high_c = (setpoint.side_c(panel.setting, side) for side in (1, -1))
    if panel.sensed_c is None or low_c is None or high_c is None:
        return None
    if panel.sensed_c < low_c:
        return panel.direction != -1
    return panel.sensed_c > high_c and panel.direction in (-1, 0)
