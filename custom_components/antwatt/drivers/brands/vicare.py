"""Viessmann heating circuits, which are in `auto` whenever they heat normally."""

from ...model.clock import MINUTE
from .brand import Brand, Programmed

BRAND = Brand(
    name="Viessmann ViCare",
    write_every=30 * MINUTE,
    room=Programmed(
        modes=("auto",), note="A setpoint changes the running programme's own temperature, which Antwatt puts back."
    ),
)
