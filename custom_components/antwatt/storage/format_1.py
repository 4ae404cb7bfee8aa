"""The way from the first format, in which a device had one flat memory and each kind its own sort of request."""

from datetime import datetime
from typing import Any

type Json = dict[str, Any]


def from_format_1(home: Json) -> Json:
    """Return a home in format 2. What makes no sense is passed on as it is, to be found when it is read."""
    if not isinstance(home, dict) or not isinstance(devices := home.get("devices", {}), dict):
        return home
    kept = _pick(home, "control", "comfort", "house")
    return kept | {
        "devices": {key: _device(each) for key, each in devices.items()},
        "hand_backs": home.get("farewells", []),
    }


def _device(device: Json) -> Json:
    try:
        return _pick(device, "source", "undo") | {"parts": _parts(device["memory"])}
    except AttributeError, IndexError, KeyError, TypeError, ValueError:
        return {"source": "", "parts": [device]}


def _parts(memory: Json) -> Json:
    parts = {
        "choices": _pick(memory, "automatic", "deadline", "run_time"),
        "device": _pick(memory, "planned", "manual_until"),
        "agenda": {"targets": [], "settled_until": memory.get("skipped_until")},
        **memory["actuators"],
    }
    for key, convert in {"booking": _programmes, "log": _load, "charge": _car, "moves": _heat}.items():
        if key in memory:
            parts |= convert(memory, parts["agenda"])
    return parts


def _programmes(memory: Json, agenda: Json) -> Json:
    booking, waits_for = memory["booking"], None
    agenda["settled_until"] = memory["repeated_until"]
    if booking:
        origin = "run_now" if booking["hurry"] else "routine" if booking["repeat"] else "request"
        waits_for = _target(origin, booking["earliest"], booking["deadline"], _pick(booking, "run_time", "energy_kwh"))
        waits_for |= {"asked_at": booking["asked"], **_pick(booking, "not_before", "own_deadline")}
        if origin == "routine":
            agenda["settled_until"] = memory["repeated_before"]
        else:
            agenda["targets"].append(waits_for)
    waiting = booking and {"target": waits_for, **_pick(booking, "start", "caught", "may_be_running")}
    return {
        "watch": memory["watch"],
        "bookings": {"waiting": waiting},
        "appliance": _pick(memory, "cycles", "waited", "ready", "switch_off"),
    }


def _load(memory: Json, agenda: Json) -> Json:
    for origin, job in (("request", memory.get("request")), ("run_now", memory["hurry"])):
        if job:
            target = _target(origin, job["start"], job["end"], {"run_time": {"seconds": job["hours"] * 3600}})
            agenda["targets"].append(target | {"own_deadline": True, "done_hours": _hours_since(memory, job["start"])})
    daily = {"daily": _pick(memory, "added")} if "added" in memory else {}
    return {"load": _pick(memory, "log", "on", "switched_at"), **daily}


def _car(memory: Json, agenda: Json) -> Json:
    charge = usual = memory["charge"]
    if charge and charge["asked"]:
        usual = memory["replaced"]
        target = _target("request", charge["since"], charge["departure"], _pick(charge, "energy_kwh"))
        target |= {"own_deadline": charge["own_departure"], "done_hours": _hours_since(memory, charge["since"])}
        if charge["late_until"]:
            target |= {"origin": "overdue", "end": charge["late_until"]}
        if charge["filled"]:
            usual = charge
        else:
            agenda["targets"].append(target)
    trip = usual and _pick(usual, "since", "departure", "filled")
    return {
        "charges": {"trip": trip},
        "car_level": memory["level"] | _pick(memory, "target"),
        "cable": {"plugged": memory["plugged"], "changed_at": memory["plugged_at"]},
    }


def _heat(memory: Json, agenda: Json) -> Json:
    parts = {"heat": {"moves": memory["moves"], "states": memory["twins"]}}
    if asked := memory.get("asked"):
        agenda["targets"].append(_target("request", asked["start"], asked["end"], {}) | {"own_deadline": True})
    if "setpoint" in memory:
        parts["own_setpoint"] = memory["setpoint"] | {"operation": memory["mode"]}
    if "offset_c" in memory:
        parts["plug_heater"] = _pick(memory, "offset_c", "moved_at")
    if "legionella" in memory:
        return parts | {"tank": _pick(memory, "legionella"), "saving": _pick(memory, "shadow")}
    return parts | {"room": _pick(memory, "sign", "needed_at")}


def _target(origin: str, start: str, end: str, amount: Json) -> Json:
    return {"origin": origin, "asked_at": start, "start": start, "end": end, "amount": amount}


def _hours_since(memory: Json, since: str) -> float:
    first, hours = datetime.fromisoformat(since), 0.0
    for stint in memory["log"]["stints"]:
        start, end = (max(datetime.fromisoformat(stint[key]), first) for key in ("start", "end"))
        hours += stint["share"] * (end - start).total_seconds() / 3600
    return hours


def _pick(source: Json, *keys: str) -> Json:
    return {key: source[key] for key in keys if key in source}
