"""ecobee thermostats, on which every setpoint is a hold that may last for ever."""

from ...model.clock import MINUTE
from ..recipes import Call, EntityOf
from .brand import Brand, Programmed

BRAND = Brand(
    name="ecobee",
    write_every=30 * MINUTE,
    room=Programmed(
        held_presets=("temp",),
        resume=(Call("ecobee.resume_program", {"entity_id": EntityOf("room"), "resume_all": False}),),
    ),
)
