"""A new user's way from nothing to a plug that switches."""

import re

from playwright.async_api import expect
import pytest

from .frontend import TEXTS, Dialog, add_dashboard, button, has_state, screenshot

pytestmark = [pytest.mark.xdist_group("browser"), pytest.mark.timeout(600)]

STEPS = TEXTS["config"]["step"]
PROGRAMME = TEXTS["config_subentries"]["shiftable"]


async def set_up_home(page):
    await button(page, "OK").click()
    dialog = Dialog(page)
    await dialog.type(STEPS["user"]["data"]["name"], "Bakery")
    await dialog.press("Submit")
    await dialog.root.get_by_text(STEPS["prices"]["menu_options"]["tariff"]).click()
    await dialog.type(STEPS["tariff"]["data"]["price"], "0,25")
    await screenshot(page, "tariff")
    await dialog.press("Submit")
    await expect(dialog.root).to_contain_text("Price now: 0.25")
    await dialog.press("Submit")
    await dialog.press("Skip and finish")


async def add_bread_maker(page):
    labels = PROGRAMME["step"]["user"]["data"]
    await page.goto("/config/integrations/integration/antwatt")
    await button(page, PROGRAMME["initiate_flow"]["user"]).first.click()
    await page.locator("dialog-pick-config-entry").get_by_text("Bakery").click()
    dialog = Dialog(page)
    await dialog.pick(PROGRAMME["step"]["pick"]["data"]["device_id"], "Bread maker plug")
    await dialog.press("Submit")
    await expect(dialog.root).to_contain_text("Bread maker plug Power")
    await dialog.type(labels["name"], "Bread maker")
    await dialog.type(labels["power_kw"], "0,3")
    await dialog.type(labels["run_time"], "2")
    await screenshot(page, "add_device")
    await dialog.press("Submit")
    await dialog.press("Finish")


async def add_card(page):
    await page.goto("/first-steps/0?edit=1")
    await button(page, "Add card").first.click()
    await page.get_by_role("tab", name="By card").click()
    await page.locator("hui-card-picker input").first.fill("Antwatt")
    await page.locator("hui-card-picker .card").filter(has_text="Antwatt").first.click()
    editor = page.locator("hui-dialog-edit-card")
    await editor.locator("ha-config-entry-picker ha-picker-field").click()
    await page.locator("ha-picker-combo-box ha-combo-box-item").filter(has_text="Bakery").click()
    await expect(editor.locator("antwatt-card h2")).to_have_text("Bakery")
    await screenshot(page, "editor")
    await button(editor, "Save").click()
    await button(page, "Done").click()


async def test_a_home_set_up_in_the_dialogs_switches_its_plug_from_the_card(open_page, owner):
    await add_dashboard(owner, "first-steps")
    page = await open_page("/config/integrations/dashboard/add?domain=antwatt")
    await set_up_home(page)
    await add_bread_maker(page)
    await add_card(page)
    assert await has_state(owner, "switch.bread_maker_plug", "off")

    card = page.locator("hui-view antwatt-card")
    await button(card, re.compile("Bread maker")).click()
    await button(card, "Run now").click()

    assert await has_state(owner, "switch.bread_maker_plug", "on")
    await expect(card.locator(".lane")).to_contain_text("On until")
    await expect(card.locator(".heading")).to_contain_text("0.6 kWh")
