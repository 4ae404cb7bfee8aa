from copy import deepcopy
from dataclasses import dataclass
from datetime import timedelta

import pytest

from benchmarks.season.__main__ import main
from benchmarks.season.contest import run_peers
from benchmarks.season.meter import Meter
from benchmarks.season.outcome import play
from benchmarks.season.report import report
from benchmarks.season.rules import Unscheduled, lived_in
from benchmarks.season.week import Week


@dataclass(frozen=True, kw_only=True)
class Morning(Week):
    @property
    def end(self):
        return self.start + timedelta(minutes=20)


def test_hindsight_works_in_the_real_house_and_no_peer_beats_its_bound():
    results, bound = run_peers(Week(home="active", season="winter", days=1, history_days=0))

    cost = {name: result.bill + result.next_day for name, result in results.items()}
    assert bound <= cost["hindsight"] < cost["rule"] < cost["unscheduled"]
    assert cost["hindsight"] - bound < 0.1 * (cost["unscheduled"] - bound)
    for result in results.values():
        assert result.missed == []
        assert result.room_degree_hours + result.tank_degree_hours < 0.1


def test_the_meter_bills_what_the_grid_meter_counts_and_names_each_missed_deadline():
    week = Week(home="active", season="spring", days=1, history_days=0)
    house = lived_in(week)
    house.tank.on = False
    people, meter, bill = Unscheduled(week, house), Meter(week, house), 0
    while house.time < week.end:
        people.act()
        house.pump.on = house.car.on = house.machines["dishwasher"].on = False
        when, before = house.time, deepcopy(house.meter)
        meter.step()
        bill += (house.meter.imported_kwh - before.imported_kwh) * week.import_price(when)
        bill -= (house.meter.exported_kwh - before.exported_kwh) * week.export_price(when)

    result = meter.result()
    assert result.bill == pytest.approx(bill)
    assert all(what in " ".join(result.missed) for what in ("pump", "car", "water", "dishwasher"))


def test_antwatt_takes_every_device_over_without_an_error(tmp_path):
    week = Morning(home="active", season="winter", days=1, history_days=0)
    outcome = play(week, tmp_path)

    antwatt = outcome.results["antwatt"]
    assert antwatt.errors == []
    assert antwatt.ledger.keys() > antwatt.costs.keys() - {"base_load", "solar"}
    assert antwatt.switches
    assert report([play(week, tmp_path)]) == report([outcome])


def test_a_folder_without_the_recordings_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["--recordings", str(tmp_path)])
    assert "price_de_15min_2025_2026.csv" in capsys.readouterr().err
