"""Steps one of OCHRE's sample houses by the minute. It runs in a Python of its own, and imports nothing from here."""

from datetime import datetime, timedelta
import json
from pathlib import Path
import sys

BUILDINGS = {
    "bungalow": ("BEopt_example.xml", "BEopt_example_schedule.csv"),
    "family": ("bldg0112631-up11.xml", "bldg0112631_schedule.csv"),
}
# Of twelve layers from the top: a probe beside the lower element, and a heat pump's own high one.
PROBE_LAYER = {"bungalow": 9, "family": 2}


def main(building: str, month: str, day: str, days: str) -> None:
    """Read a line of setpoints, simulate a minute, and answer with a line of readings."""
    answers, sys.stdout = sys.stdout, sys.stderr
    from ochre import Dwelling
    from ochre.utils import default_input_path

    model, habits = (str(Path(default_input_path, "Input Files", name)) for name in BUILDINGS[building])
    dwelling = Dwelling(
        name=building,
        start_time=datetime.fromisoformat(f"2018-{int(month):02}-{int(day):02}"),
        time_res=timedelta(minutes=1),
        duration=timedelta(days=int(days)),
        initialization_time=timedelta(days=1),
        hpxml_file=model,
        hpxml_schedule_file=habits,
        weather_file=str(Path(default_input_path, "Weather", "USA_CO_Denver.Intl.AP.725650_TMY3.epw")),
        verbosity=7,
        save_results=False,
        seed=1,
        Equipment={"Water Heating": {"water_nodes": 12}},
    )
    tank = dwelling.get_equipment_by_end_use("Water Heating")
    for line in sys.stdin:
        mode, room_c, tank_c = json.loads(line)
        heat_c, cool_c = (room_c, 40) if mode == "heat" else (5, room_c)
        setpoints = {"HVAC Heating": heat_c, "HVAC Cooling": cool_c, "Water Heating": tank_c}
        result = dwelling.update({use: {"Setpoint": value} for use, value in setpoints.items()})
        readings = {
            "room_c": result["Temperature - Indoor (C)"],
            "outdoor_c": result["Temperature - Outdoor (C)"],
            "room_kw": result[f"HVAC {mode.title()}ing Electric Power (kW)"],
            "backup_kw": result["HVAC Heating ER Power (kW)"],
            "tank_c": tank.model.states[PROBE_LAYER[building]],
            "tank_kw": result["Water Heating Electric Power (kW)"],
            "unmet_kw": result["Hot Water Unmet Demand (kW)"],
        }
        print(json.dumps({key: float(value) for key, value in readings.items()}), file=answers, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
