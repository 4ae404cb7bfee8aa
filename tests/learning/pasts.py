"""The past of a simulated room, as the recorder would give it."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from random import Random

import numpy as np

from custom_components.antwatt.learning.room import RoomPast
from tests.devices.rooms import ROOMS, SUMMER, WINTER, moment

START = datetime(2027, 1, 5, tzinfo=UTC)


def room_past(name, seed, days, step_c=0.1, noise_c=0.05, moves_c=(-1, 0, 0, 1)):
    """Live in a room whose setpoint is moved by up to a degree every two hours, and read a noisy sensor."""
    room, chance, rows = replace(ROOMS[name]), Random(seed), []
    weather = replace(SUMMER if name == "cooled" else WINTER, seed=seed)
    for quarter in range(days * 96):
        if quarter % 8 == 0:
            room.target_c = ROOMS[name].target_c + chance.choice(moves_c)
        indoor_c, before_kwh = round(chance.gauss(room.air_c, noise_c) / step_c) * step_c, room.energy_kwh
        now = moment(weather, START + timedelta(minutes=15 * quarter + 7.5))
        for _ in range(15):
            room.step(now, 1 / 60)
        rows.append((indoor_c, (room.energy_kwh - before_kwh) * 4 / room.rated_kw, now.outdoor_c))
    indoor_c, shares, outdoor_c = np.array(rows).T
    return RoomPast(indoor_c=indoor_c, shares=shares, outdoor_c=outdoor_c, quarters=np.arange(len(rows)) % 96)


def part(past, start, end):
    return RoomPast(**{name: values[start:end] for name, values in vars(past).items()})
