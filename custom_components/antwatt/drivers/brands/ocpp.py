"""OCPP chargers. Some take no new transaction after a stop, so they are paused with 0 A within the present one."""

from ..recipes import Call, IdPart, Level, NumberOf, Recipe, Words
from .brand import Brand, Find, Profile


def _limit(amps: Level | int) -> Call:
    schedule = {"chargingRateUnit": "A", "chargingSchedulePeriod": [{"startPeriod": 0, "limit": amps}]}
    profile = {
        "transactionId": NumberOf("transaction"),
        "chargingProfileId": 1,
        "stackLevel": 0,
        "chargingProfilePurpose": "TxProfile",
        "chargingProfileKind": "Relative",
        "chargingSchedule": schedule,
    }
    charger = IdPart("cable", r"^ocpp\.(.+?)(?:\.conn\d+)?\.status_connector")
    connector = IdPart("cable", r"\.conn(\d+)\.", otherwise=1)
    return Call("ocpp.set_charge_rate", {"devid": charger, "conn_id": connector, "custom_profile": profile})


BRAND = Brand(
    name="OCPP",
    car=Profile(
        entities={
            "cable": Find("sensor:ocpp.*.status_connector.sensor"),
            "power": Find("sensor:ocpp.*.power_active_import.sensor"),
            "transaction": Find("sensor:ocpp.*.transaction_id.sensor"),
        },
        cable=Words(
            "cable", yes=("Preparing", "Charging", "SuspendedEV", "SuspendedEVSE", "Finishing"), no=("Available",)
        ),
        recipe=Recipe(
            main="cable",
            states={True: (_limit(Level()),), False: (_limit(0),)},
            shows=(Words("cable", yes=("Charging",), no=("SuspendedEVSE",)),),
            moot=Words("cable", yes=("Available", "Preparing", "Finishing")),
        ),
        unverified="Whether a given model takes a profile in amps for the running transaction.",
        note="The charger must begin the transaction by itself. The station's lasting limit is left alone.",
    ),
)
