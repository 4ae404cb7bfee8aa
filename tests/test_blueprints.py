"""Antwatt installs its own blueprints, and leaves the user's changes alone."""

from hashlib import sha256

from homeassistant.setup import async_setup_component
import pytest

from custom_components.antwatt.common.blueprints import SOURCE

NAME = "follow_plan.yaml"
OURS = (SOURCE / NAME).read_text()
OLDER = "An older release's"


async def start(home, folder):
    home.hass.config.config_dir = str(folder)
    for component in ("antwatt", "automation"):
        assert await async_setup_component(home.hass, component, {})
    await home.settle()


@pytest.mark.parametrize(
    ("installed", "there", "expected"),
    [
        (None, None, OURS),
        (OLDER, OLDER, OURS),
        (OLDER, "The user's", "The user's"),
        (None, "The user's", "The user's"),
        (OLDER, None, None),
    ],
    ids=["new", "updated", "changed", "copied_by_hand", "deleted"],
)
async def test_a_blueprint_is_written_unless_the_user_changed_it(
    home, hass_storage, tmp_path, installed, there, expected
):
    file = tmp_path / "blueprints/automation/antwatt" / NAME
    if installed:
        hass_storage["antwatt.blueprints"] = {"version": 1, "data": {NAME: sha256(installed.encode()).hexdigest()}}
    if there:
        await home.hass.async_add_executor_job(lambda: (file.parent.mkdir(parents=True), file.write_text(there)))

    await start(home, tmp_path)

    assert await home.hass.async_add_executor_job(lambda: file.read_text() if file.exists() else None) == expected


async def test_a_folder_that_cannot_be_written_costs_only_the_blueprints(home, tmp_path, caplog):
    folder = tmp_path / "blueprints/automation"
    await home.hass.async_add_executor_job(lambda: (folder.mkdir(parents=True), (folder / "antwatt").touch()))

    await start(home, tmp_path)

    assert "The blueprints could not be put in" in caplog.text
