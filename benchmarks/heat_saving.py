"""What steering a thermostat saves in a simulated room. Run it with `pytest -s benchmarks/heat_saving.py`."""

import logging
from statistics import mean

import pytest

from tests.conftest import home, recorded_home  # noqa: F401
from tests.devices.heating import shown
from tests.devices.rooms import ROOMS, TwoRooms

# A made-up day: a cheap night and midday, and a peak in the morning and the evening.
DAY = [0.18] * 6 + [
    0.25,
    0.38,
    0.38,
    0.28,
    0.25,
    0.2,
    0.17,
    0.17,
    0.2,
    0.25,
    0.3,
    0.48,
    0.48,
    0.45,
    0.32,
    0.25,
    0.22,
    0.2,
]


@pytest.mark.parametrize("past_days", [0, 7])
@pytest.mark.parametrize("name", ROOMS)
async def test_three_days(recorded_home, name, past_days):  # noqa: F811
    """Print the saving over three days. Without a past the recorder is hidden, so that nothing is learnt."""
    logging.getLogger().setLevel(logging.WARNING)
    if not past_days:
        recorded_home.hass.config.components.remove("recorder")
    rooms = await TwoRooms(recorded_home, name).begin("2027-01-12 00:00", DAY * 5, past_days)
    await rooms.until("2027-01-15 00:00")

    warmer_c = mean(rooms.air_c["steered"]) - mean(rooms.air_c["held"])
    saved = rooms.costs["held"] - rooms.costs["steered"]
    print(
        f"\n{name}, model {shown(recorded_home, 'model')}: saves {saved:.2f} ({saved / rooms.costs['held']:.0%}),",
        f"shows {float(recorded_home.state('Room', 'saving').state):.2f},",
        f"mean temperature {warmer_c:+.2f} °C, {len(rooms.wall.sent) / 3:.0f} changes a day",
    )
