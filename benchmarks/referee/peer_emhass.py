"""Plan `homes.plain` problems with EMHASS at its default solver settings.

Run in an environment of its own that has `emhass` (Python 3.12). Reads a problem on
standard input and prints the plan with the processor seconds taken, imports and set-up excluded.
"""

import asyncio
import json
import logging
from pathlib import Path
import sys
from time import process_time
from typing import Any

import emhass
from emhass import utils
from emhass.optimization import Optimization
import numpy as np
import pandas as pd

Document = dict[str, Any]
LOGGER = logging.getLogger("emhass")


def _loads(problem: Document) -> list[Document]:
    """One dictionary of EMHASS's per-load settings for each device."""
    hours = problem["slot_minutes"] / 60
    blank = {"hours": 0, "start": 0, "end": 0, "min_on": 0, "min_off": 0, "config": {}}
    loads = [
        blank
        | {
            "watts": [kw * 1000 for kw in job["profile_kw"]],
            "start": job["earliest"],
            "end": job["latest"] + len(job["profile_kw"]),
        }
        for job in problem["shiftable"]
    ]
    loads += [
        blank | device | {"watts": device["step_kw"] * 1000, "hours": device["need_steps"] * hours}
        for device in problem["elastic"]
    ]
    for device in problem["thermal"]:
        thermal = {
            "heating_rate": device["gain_c_per_kwh"][0] * device["step_kw"],
            "cooling_constant": device["loss_per_hour"],
            "start_temperature": device["initial_c"],
            "min_temperatures": [0.0, *device["min_c"][:-1]],
            "max_temperatures": [99.0, *device["max_c"][:-1]],
        }
        loads.append(blank | {"watts": device["step_kw"] * 1000, "config": {"thermal_config": thermal}})
    return loads


async def _defaults(paths: Document, slot_minutes: int) -> tuple[Document, Document, Document]:
    config = await utils.build_config(paths, LOGGER, paths["root_path"] / "data/config_defaults.json")
    config["optimization_time_step"] = slot_minutes
    secrets = {"time_zone": "UTC", "Latitude": 0, "Longitude": 0, "Altitude": 0}
    return utils.get_yaml_parse(await utils.build_params(paths, secrets, config, LOGGER), LOGGER)


def solve(problem: Document) -> Document:
    """Return EMHASS's plan, status, and time for a first and for a repeated solve."""
    root = Path(emhass.__file__).parent
    paths = {"root_path": root, "data_path": Path(), "associations_path": root / "data/associations.csv"}
    source, settings, plant = asyncio.run(_defaults(paths, problem["slot_minutes"]))
    loads, slots = _loads(problem), len(problem["fixed_kw"])
    for key, value in list(settings.items()):
        if isinstance(value, list) and len(value) == 2:
            settings[key] = value[:1] * len(loads)
    for key, field in {
        "nominal_power_of_deferrable_loads": "watts",
        "operating_hours_of_each_deferrable_load": "hours",
        "start_timesteps_of_each_deferrable_load": "start",
        "end_timesteps_of_each_deferrable_load": "end",
        "def_minimum_on_time": "min_on",
        "def_minimum_off_time": "min_off",
        "def_load_config": "config",
    }.items():
        settings[key] = [load[field] for load in loads]
    settings |= {"number_of_deferrable_loads": len(loads), "set_nodischarge_to_grid": False, "num_threads": 1}
    settings["treat_deferrable_load_as_semi_cont"] = [not isinstance(load["watts"], list) for load in loads]
    plant |= {"maximum_power_from_grid": problem["import_limit_kw"][0] * 1000, "maximum_power_to_grid": 20000}
    levels = {}
    for battery in problem["batteries"]:
        capacity = battery["max_kwh"]
        settings |= {"set_use_battery": True, "weight_battery_discharge": battery["wear_cost"]}
        plant |= {
            "battery_nominal_energy_capacity": capacity * 1000,
            "battery_charge_power_max": battery["charge_kw"] * 1000 * battery["efficiency"],
            "battery_discharge_power_max": battery["discharge_kw"] * 1000 / battery["efficiency"],
            "battery_charge_efficiency": battery["efficiency"],
            "battery_discharge_efficiency": battery["efficiency"],
            "battery_minimum_state_of_charge": battery["min_kwh"] / capacity,
            "battery_maximum_state_of_charge": 1.0,
        }
        levels = {"soc_init": battery["initial_kwh"] / capacity, "soc_final": battery["final_kwh"] / capacity}

    index = pd.date_range("2026-01-05 14:00", periods=slots, freq=f"{problem['slot_minutes']}min", tz="UTC")
    data = pd.DataFrame({"buy": problem["import_price"], "sell": problem["export_price"]}, index=index)
    for device in problem["thermal"]:
        data["outdoor_temperature_forecast"] = device["ambient_c"]
    watts = [np.array(problem[key]) * 1000 for key in ("generation_kw", "fixed_kw")]

    began = process_time()
    optimiser = Optimization(source, settings, plant, "buy", "sell", "profit", paths, LOGGER, num_timesteps=slots)
    result = optimiser.perform_optimization(data, *watts, data["buy"].values, data["sell"].values, **levels)
    first = process_time()
    optimiser.perform_optimization(data, *watts, data["buy"].values, data["sell"].values, **levels)
    times = {"seconds": first - began, "repeat_seconds": process_time() - first}
    return times | {"status": str(optimiser.optim_status), "plan": _plan(problem, result)}


def _plan(problem: Document, result: pd.DataFrame) -> Document | None:
    if "P_deferrable0" not in result:
        return None
    plan: Document = {"shiftable": {}, "elastic": {}, "thermal": {}}
    devices = [(kind, device) for kind in plan for device in problem[kind]]
    for k, (kind, device) in enumerate(devices):
        kw = result[f"P_deferrable{k}"].to_numpy() / 1000
        plan[kind][device["id"]] = (
            int((kw > 0.01).argmax()) if kind == "shiftable" else np.rint(kw / device["step_kw"]).astype(int).tolist()
        )
    return plan | {"batteries": {b["id"]: (-result["P_batt"] / 1000).tolist() for b in problem["batteries"]}}


if __name__ == "__main__":
    json.dump(solve(json.load(sys.stdin)), sys.stdout)
