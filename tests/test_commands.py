"""Diagnostics, and the `antwatt` command that replays them and installs the integration."""

import json
import os
import re
import subprocess
import sys
from unittest.mock import patch

from homeassistant.setup import async_setup_component
import pytest

from custom_components.antwatt.__main__ import main
from custom_components.antwatt.diagnostics import async_get_config_entry_diagnostics
from tests.home import prices
from tests.house.mains import set_meters
from tests.users import log_in


def refusal(*arguments):
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code


@pytest.fixture
def config(tmp_path):
    (tmp_path / "configuration.yaml").touch()
    return tmp_path


async def test_diagnostics_name_nothing_and_replay_to_the_same_plan(home, hass_client, tmp_path, capsys):
    await home.begin("2027-01-12 10:00", prices(13, 14), name="Secret house", grid_limit_kw=5)
    sensor = await home.meter("secret_pump", 0)
    await home.add("elastic", "secret_pump", power_kw=1, run_time={"hours": 1}, power_sensor=sensor)
    washer = await home.add("shiftable", "secret_washer", on=True, power_kw=1.5, run_time={"hours": 2})
    washer.deaf = True
    await home.request("secret_washer")
    assert await async_setup_component(home.hass, "diagnostics", {})
    client = await hass_client((await log_in(home.hass))[1])

    text = await (await client.get(f"/api/diagnostics/config_entry/{home.entry.entry_id}")).text()

    assert not re.search(f"secret|spot_price|{home.hass.config.latitude}|{home.hass.config.longitude}", text, re.I)
    file = tmp_path / "diagnostics.json"
    await home.hass.async_add_executor_job(file.write_text, text)
    await home.hass.async_add_executor_job(main, ["replay", str(file)])
    output = capsys.readouterr().out
    assert f"Programme {home.subentry('secret_washer').subentry_id}: Tue 12:00-14:00" in output
    assert re.search(r"Objective: (\S+) \(in the home: \1\)", output)


async def test_diagnostics_keep_what_the_house_has_learnt_but_not_its_meters_ids(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    meters = {"grid_power": [await home.meter("secret_grid", 0)], "generation_power": [await home.meter("secret", 0)]}
    await set_meters(home, **meters)
    await home.call("antwatt", "limit_power", config_entry_id=home.entry.entry_id, power_kw=4, end="2027-01-12 12:00")

    diagnostics = await async_get_config_entry_diagnostics(home.hass, home.entry)

    assert "secret" not in json.dumps(diagnostics)
    assert "2027-01-12T11:00:00+00:00" in json.dumps(diagnostics["house"]["limits"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is not JSON"),
        (b"\xff\xfe\xfa", "is not JSON"),
        (b"[" * 200_000, "is not JSON"),
        (b"[]", "holds no plan"),
        (b'{"data": {"state": "setup_error"}}', "holds no plan"),
        (b'{"data": {"problem": {"slot_minutes": 15}}}', "import_price is missing"),
    ],
    ids=["empty", "binary", "deep", "list", "no plan", "cut short"],
)
def test_a_file_that_cannot_be_replayed_is_refused_in_words(tmp_path, content, message):
    (tmp_path / "file").write_bytes(content)
    assert message in refusal("replay", tmp_path / "file")


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a limit on address space")
@pytest.mark.parametrize(
    ("start", "item", "times", "end", "message"),
    [
        ("[", "[],", 16_000_000, "[]]", "more than 2,000,000 values"),
        ('{"problem": [', '{"a":{}},', 5_000_000, "0]}", "more than 2,000,000 values"),
        ("[", "[[[[]]]],", 399_000, "0]", "holds no plan"),
        ('["\N{ELECTRIC PLUG}', "a", 49_000_000, '"]', "holds no plan"),
        ("", " ", 50_000_001, "", "larger than 50 MB"),
    ],
    ids=["lists", "objects", "just under the limit", "wide text", "too large"],
)
def test_a_large_foreign_file_is_refused_within_a_gigabyte(tmp_path, start, item, times, end, message):
    file = tmp_path / "other.json"
    file.write_text(start + item * times + end, encoding="utf-8")
    limited = ["sh", "-c", 'ulimit -v 1048576 && exec "$@"', "sh"]
    command = [*limited, sys.executable, "-m", "custom_components.antwatt", "replay", file]

    done = subprocess.run(command, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}, capture_output=True, text=True)

    file.unlink()
    (sentence,) = done.stderr.splitlines()
    assert message in sentence


def test_a_missing_file_is_named(tmp_path):
    assert "absent.json" in refusal("replay", tmp_path / "absent.json")


def test_installing_replaces_an_older_version_and_nothing_else(config):
    for name in ("antwatt", "other"):
        (config / "custom_components" / name).mkdir(parents=True)
        (config / "custom_components" / name / "manifest.json").write_text(json.dumps({"domain": name}))
        (config / "custom_components" / name / "old.py").touch()

    main(["install", str(config)])

    assert sorted(path.name for path in (config / "custom_components").iterdir()) == ["antwatt", "other"]
    assert [path.parent.name for path in config.rglob("old.py")] == ["other"]
    assert (config / "custom_components/antwatt/frontend/antwatt-card.js").exists()
    assert not list(config.rglob("__pycache__"))


def test_a_failed_copy_leaves_the_installed_version(config):
    main(["install", str(config)])
    before = sorted(config.rglob("*"))

    with patch("shutil.copyfile", side_effect=OSError("No space left on device")):
        assert "No space left" in refusal("install", config)

    assert sorted(config.rglob("*")) == before


def test_a_folder_that_is_not_home_assistants_is_left_empty(tmp_path):
    assert "has no configuration.yaml" in refusal("install", tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_other_files_and_links_in_the_integrations_place_are_kept(config):
    target, mine = config / "custom_components/antwatt", config / "mine"
    target.mkdir(parents=True)
    (target / "notes.txt").touch()
    assert "something other than Antwatt" in refusal("install", config)

    target.rename(mine)
    target.symlink_to(mine)
    assert "is a link" in refusal("install", config)
    assert [path.name for path in mine.iterdir()] == ["notes.txt"]
