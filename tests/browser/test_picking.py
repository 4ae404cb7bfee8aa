"""The demo's charger and battery are found, tried and added in the dialogs."""

from playwright.async_api import expect
import pytest

from .frontend import INTEGRATION_PAGE, TEXTS, Dialog, button, has_state, screenshot

pytestmark = [pytest.mark.xdist_group("browser"), pytest.mark.timeout(600)]

KINDS = TEXTS["config_subentries"]


async def remove(owner, kind):
    """Delete the demo home's device of a kind."""
    entry_id = (await owner.entry("antwatt"))["entry_id"]
    rows = await owner.command("config_entries/subentries/list", entry_id=entry_id)
    (row,) = (each for each in rows if each["subentry_type"] == kind)
    await owner.command("config_entries/subentries/delete", entry_id=entry_id, subentry_id=row["subentry_id"])


async def open_dialog(open_page, owner, kind):
    page = await open_page(INTEGRATION_PAGE)
    await button(page, KINDS[kind]["initiate_flow"]["user"]).first.click()
    if len(await owner.api("config/config_entries/entry?domain=antwatt")) > 1:
        await page.locator("dialog-pick-config-entry").get_by_text("Demo home").click()
    return Dialog(page)


async def test_a_battery_is_picked_and_a_found_charger_is_ticked(open_page, owner):
    await remove(owner, "battery")
    await remove(owner, "car")
    assert await has_state(owner, "select.battery_mode", "self_use")

    dialog = await open_dialog(open_page, owner, "battery")
    await dialog.pick("Device", "Battery")
    await screenshot(dialog.page, "pick")
    await dialog.press("Submit")
    await expect(dialog.root).to_contain_text("Capacity: 10 kWh")
    await dialog.type("Name", "Home battery")
    await dialog.field("Test it").locator("ha-switch, ha-checkbox").first.click()
    await screenshot(dialog.page, "found")
    await dialog.press("Submit")
    await expect(dialog.root).to_contain_text(KINDS["battery"]["step"]["tried"]["title"])
    await screenshot(dialog.page, "tried")
    assert await has_state(owner, "select.battery_mode", "self_use")
    await dialog.press("Submit")
    await expect(button(dialog.root, "Finish").or_(button(dialog.root, "Skip and finish"))).to_be_visible()

    dialog = await open_dialog(open_page, owner, "found")
    await dialog.root.get_by_text("Car charger: Car").click()
    await screenshot(dialog.page, "found_devices")
    await dialog.press("Submit")
    await expect(dialog.root).to_contain_text("Charging power")
    await screenshot(dialog.page, "added")
