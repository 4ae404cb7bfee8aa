from playwright.async_api import expect
import pytest

from .frontend import INTEGRATION_PAGE, TEXTS, Dialog, entity_row, open_device, screenshot

pytestmark = [pytest.mark.xdist_group("browser"), pytest.mark.timeout(600)]


async def test_a_device_added_in_the_dialog_switches_its_plug_on_run_now(page, demo):
    texts = TEXTS["config_subentries"]["shiftable"]
    labels = texts["step"]["user"]["data"]
    await open_device(page, "Bread maker plug")
    plug_page = page.url
    await expect(entity_row(page, "Bread maker plug").get_by_role("switch")).not_to_be_checked()

    await page.goto(INTEGRATION_PAGE)
    add = page.get_by_role("button", name=texts["initiate_flow"]["user"])
    await expect(add).to_be_visible()
    await screenshot(page, "integration")
    await add.click()
    dialog = Dialog(page)
    await dialog.type(labels["name"], "Bread maker")
    await dialog.pick(labels["entity_id"], "Bread maker plug")
    await dialog.type(labels["power_kw"], "0.3")
    await dialog.type(labels["run_time"], "2")
    await dialog.pick(labels["power_sensor"], "Bread maker plug")
    await screenshot(page, "add_device")
    await dialog.press("Submit")
    await dialog.press("Finish")

    await open_device(page, "Bread maker")
    await entity_row(page, "Run now").get_by_role("button", name="Press").click()
    await expect(entity_row(page, "Status")).to_contain_text("Running")
    await screenshot(page, "device")

    await page.goto(plug_page)
    await expect(entity_row(page, "Bread maker plug").get_by_role("switch")).to_be_checked()
    await expect(entity_row(page, "Power")).to_contain_text("100 W")
    assert demo.complaints() == []
