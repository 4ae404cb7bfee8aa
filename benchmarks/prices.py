"""Times the work on prices that runs on the event loop: python -m benchmarks.prices."""

from collections.abc import Callable
from datetime import datetime
from time import process_time
from timeit import repeat
from zoneinfo import ZoneInfo

from homeassistant.core import State

from custom_components.antwatt.prices import Pricing
from custom_components.antwatt.prices.estimate import HISTORY, Outlook
from custom_components.antwatt.prices.reader import Reader
from custom_components.antwatt.prices.reader.tables import MAX_ROWS
from custom_components.antwatt.prices.schedule import Almanac
from custom_components.antwatt.prices.tariff import tariffs_from_settings
from custom_components.antwatt.prices.timeline import DAY, QUARTER, Interval, utc

ZONE = ZoneInfo("Europe/Berlin")
NOW = int(datetime(2026, 10, 24, 14, tzinfo=ZONE).timestamp())
KNOWN = [Interval(at, at + QUARTER, at % 4999 / 1e4) for at in range(NOW - HISTORY - 4 * DAY, NOW + DAY, QUARTER)]
EDGES = [utc(NOW + n * QUARTER) for n in range(193)]
FULL_TARIFF = {
    "energy": {"periods": [{"start": f"{hour}:00", "end": f"{hour + 2}:00", "price": 0.1} for hour in range(6, 18, 2)]},
    "costs": {"markup": 0.02, "tax_percent": 19},
    "tiers": {"bands": [{"from_kwh": 300, "change": 0.03}]},
    "blocks": {"steps": [{"above_kw": 5, "surcharge": {"percent": 40}}]},
}


def rates(tariff: dict[str, object], *, exports: bool) -> Callable[[], object]:
    """Return the call that each re-plan makes."""
    outlook, tariffs = Outlook(KNOWN, ZONE), tariffs_from_settings({"tariffs": [tariff]})
    export_source = outlook if exports else None
    pricing = Pricing(tariffs=tariffs, almanac=Almanac(zone=ZONE), source=outlook, export_source=export_source)
    return lambda: pricing.rates(EDGES)


def reading(count: int) -> Callable[[], object]:
    """Return the call that reads an entity when its list changes."""
    rows = [{"start": utc(start).isoformat(), "price": price} for start, _, price in KNOWN[-count:]]
    attributes = {"prices": rows, "unit_of_measurement": "EUR/kWh"}
    state = State("sensor.prices", str(rows[-DAY // QUARTER]["price"]), attributes, last_updated=utc(NOW))
    return lambda: Reader(zone=ZONE).read(state, utc(NOW))


def main() -> None:
    """Print the least processor time of each."""
    work = {
        "Rates for 48 h from a source": rates({}, exports=False),
        "The same with periods, tiers, blocks and export": rates(FULL_TARIFF, exports=True),
        "Learning the estimate, when prices change": lambda: Outlook(KNOWN, ZONE),
        "Reading an entity with 192 rows": reading(192),
        f"Reading an entity with {MAX_ROWS:,} rows": reading(MAX_ROWS),
    }
    print("| Work | ms |\n|---|--:|")
    for name, call in work.items():
        print(f"| {name} | {min(repeat(call, timer=process_time, number=3, repeat=10)) / 3 * 1000:.1f} |")


if __name__ == "__main__":
    main()
