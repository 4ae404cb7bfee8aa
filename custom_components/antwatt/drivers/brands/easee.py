"""Easee chargers: actions with a device id, and a status in words."""

from ...model.clock import MINUTE
from ..recipes import Call, DeviceOf, Level, Recipe, Words
from .brand import Brand, Find, Profile

DEVICE = {"device_id": DeviceOf("cable")}
RESUME = Call("easee.action_command", DEVICE | {"action_command": "resume"})
LIMIT = "easee.set_charger_dynamic_limit"
CHARGING = ("charging", "ready_to_charge", "start_charging")
WAITING = (
    "completed",
    "awaiting_authorization",
    "awaiting_load_balancing",
    "awaiting_smart_start",
    "awaiting_scheduled_start",
    "authenticating",
    "de_authorizing",
    "paused_due_to_equalizer",
    "stop_charging",
)

BRAND = Brand(
    name="Easee",
    write_every=2 * MINUTE,
    car=Profile(
        entities={"cable": Find("sensor:easee_status"), "power": Find("sensor:power")},
        cable=Words("cable", yes=("awaiting_start", *CHARGING, *WAITING), no=("disconnected",)),
        recipe=Recipe(
            main="cable",
            states={
                True: (RESUME, Call(LIMIT, DEVICE | {"current": Level(), "time_to_live": 60})),
                False: (Call("easee.action_command", DEVICE | {"action_command": "pause"}),),
            },
            release=(RESUME, Call(LIMIT, DEVICE | {"current": Level(), "time_to_live": 1})),
            renew={True: 45 * MINUTE},
            shows=(Words("cable", yes=CHARGING, no=("awaiting_start",)),),
        ),
        answers={"min_current": 7},
        note="Only the dynamic limit is set, which is not kept in flash and lapses after an hour.",
    ),
)
