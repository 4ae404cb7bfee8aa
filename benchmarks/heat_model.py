"""How well a room that was learnt for a week is forecast over the next three days."""

from time import process_time

import numpy as np

from custom_components.antwatt.learning.daily import QUARTERS
from custom_components.antwatt.learning.machine import Machine
from custom_components.antwatt.learning.room import AHEAD, fit_room, forecast_errors_c, usual_room
from tests.devices.rooms import ROOMS
from tests.learning.pasts import part, room_past

SEEDS = range(5)
WEEK = 7 * QUARTERS


def main() -> None:
    """Print the root mean square error six hours ahead, over the seeds and for the worst of them."""
    print(
        "| Room | Sensor step | Learnt | Worst seed | Default model | No change | Fit |\n|---|---|---|---|---|---|---|"
    )
    for name in ROOMS:
        for step_c in (0.1, 0.5):
            machine, rows = Machine(sign=-1 if name == "cooled" else 1), []
            for seed in SEEDS:
                past = room_past(name, seed, days=10, step_c=step_c)
                began = process_time()
                room = fit_room(part(past, 0, WEEK), machine)
                seconds, later = process_time() - began, part(past, WEEK, None)
                assert room
                errors = [forecast_errors_c(each, later)[:, -1] for each in (room, usual_room(machine))]
                errors.append(later.indoor_c[AHEAD:] - later.indoor_c[:-AHEAD])
                rows.append([*(np.mean(each**2) for each in errors), seconds**2])
            learnt, default, unchanged, seconds = np.sqrt(np.mean(rows, axis=0))
            worst = np.sqrt(np.max(rows, axis=0))[0]
            figures = " | ".join(f"{each:.2f}" for each in (learnt, worst, default, unchanged))
            print(f"| {name} | {step_c} | {figures} | {seconds:.2f} s |")


if __name__ == "__main__":
    main()
