"""tado° thermostats. On its schedule a zone is in `auto`, and a setpoint turns that into `heat`."""

from ...model.clock import MINUTE
from ..recipes import Call, EntityOf
from .brand import Brand, Programmed

BRAND = Brand(
    name="tado°",
    write_every=60 * MINUTE,
    room=Programmed(
        modes=("auto",),
        resume=(Call("climate.set_hvac_mode", {"entity_id": EntityOf("room"), "hvac_mode": "auto"}),),
        note="The account has a daily allowance of calls.",
    ),
)
