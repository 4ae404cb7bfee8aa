"""Vaillant's zones. A setpoint overrides the time programme with a quick veto."""

from ...model.clock import MINUTE
from ..recipes import Call, EntityOf
from .brand import Brand, Programmed

BRAND = Brand(
    name="myVAILLANT",
    write_every=60 * MINUTE,
    room=Programmed(
        modes=("auto",),
        held_presets=("boost",),
        resume=(Call("mypyllant.cancel_quick_veto", {"entity_id": EntityOf("room")}),),
        note="It is read only every half hour.",
    ),
)
