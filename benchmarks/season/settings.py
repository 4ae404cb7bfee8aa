"""The answers to Antwatt's dialogs. Everything else stays at its default."""

from typing import Any

from demo.physics.storage import Battery

from .week import (
    CAR_TARGET,
    LIMIT_KW,
    MARKUP,
    PUMP_HOURS,
    PUMP_KW,
    PUMP_WINDOW,
    ROOM_BAND_C,
    ROOM_KW,
    RUN_MINUTES,
    TANK_KW,
    TANK_LEAST_C,
    TANK_READY_HOURS,
    TAX,
    House,
)

type Answers = dict[str, Any]

HOME = "home"
PRICE_SENSOR = "sensor.spot_price"


def home_answers() -> Answers:
    """Describe the home and its tariff."""
    return {
        "name": HOME,
        "grid_limit_kw": LIMIT_KW,
        "next_step_id": "price_entity",
        "entity_id": PRICE_SENSOR,
        "markup": str(MARKUP),
        "tax_percent": f"{100 * TAX:g}",
        "parts": ["export"],
        "source": "import",
    }


def device_answers(house: House) -> list[tuple[str, Answers]]:
    """Describe each device, which is named as in the house."""
    return [
        *([("battery", _battery(house.battery))] if house.battery else []),
        *(("shiftable", _machine(name, house)) for name in house.machines),
        ("elastic", _pump()),
        ("thermostat", _room()),
        ("hot_water", _tank(house)),
        ("car", _car(house)),
    ]


def _plug(name: str, power_kw: float, minutes: int) -> Answers:
    return {
        "name": name,
        "entity_id": f"switch.{name}_plug",
        "power_sensor": f"sensor.{name}_plug_power",
        "power_kw": power_kw,
        "run_time": {"hours": minutes // 60, "minutes": minutes % 60},
    }


def _machine(name: str, house: House) -> Answers:
    mean_kw = sum(minutes * power_kw for minutes, power_kw in house.machines[name].cycle) / RUN_MINUTES[name]
    return _plug(name, round(mean_kw, 1), RUN_MINUTES[name])


def _pump() -> Answers:
    earliest, deadline = map(_clock, PUMP_WINDOW)
    return _plug("pool_pump", PUMP_KW, 60 * PUMP_HOURS) | {"earliest": earliest, "deadline": deadline}


def _room() -> Answers:
    return {
        "name": "air_conditioner",
        "entity_id": "climate.air_conditioner",
        "power_kw": ROOM_KW,
        "power_sensor": "sensor.air_conditioner_power",
        "band_c": ROOM_BAND_C,
        "weather_entity": "weather.outdoors",
    }


def _tank(house: House) -> Answers:
    deadline, also_ready = map(_clock, TANK_READY_HOURS)
    return {
        "name": "hot_water_tank",
        "entity_id": "water_heater.hot_water_tank",
        "power_kw": TANK_KW,
        "power_sensor": "sensor.hot_water_tank_power",
        "litres": house.tank.litres,
        "min_c": TANK_LEAST_C,
        "deadline": deadline,
        "also_ready": also_ready,
    }


def _battery(battery: Battery) -> Answers:
    return {
        "name": "battery",
        "entity_id": "sensor.battery_level",
        "capacity_kwh": battery.capacity_kwh,
        "power_kw": battery.rated_kw,
        "power_sensor": "sensor.battery_power",
        "mode_entity": "select.battery_mode",
        "power_entity": "number.battery_set_power",
        "self_use_option": "self_use",
        "hold_option": "hold",
        "charge_option": "charge",
        "export_option": "discharge",
        # The other contestants' batteries are as free.
        "reserve_percent": 0,
        "may_export": True,
        "may_feed_car": True,
    }


def _car(house: House) -> Answers:
    return {
        "name": "car_charger",
        "entity_id": "switch.car_charger",
        "power_kw": round(house.car.rated_kw, 1),
        "power_sensor": "sensor.car_charger_power",
        "level_sensor": "sensor.car_charger_level",
        "capacity_kwh": house.car.capacity_kwh,
        "target_level": 100 * CAR_TARGET,
        "plugged_entity": "binary_sensor.car_charger_plugged_in",
        "current_entity": "number.car_charger_current",
    }


def _clock(hour: float) -> str:
    return f"{int(hour):02}:{round(hour % 1 * 60):02}:00"
