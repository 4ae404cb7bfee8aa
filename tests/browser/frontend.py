"""Things that a person does in Home Assistant's frontend."""

import json

from playwright.async_api import expect

from demo.folder import DEMO, INTEGRATIONS

SCREENSHOTS = DEMO.parent / "screenshots"
TEXTS = json.loads((INTEGRATIONS["antwatt"] / "translations/en.json").read_text())
INTEGRATION_PAGE = "/config/integrations/integration/antwatt"


async def screenshot(page, name):
    await page.screenshot(path=SCREENSHOTS / f"{name}.png", animations="disabled")


async def open_device(page, name):
    await page.goto("/config/devices/dashboard")
    await page.get_by_role("textbox").fill(name)
    await page.get_by_text(name, exact=True).click()
    await expect(page.locator("ha-config-device-page")).to_be_visible()


def entity_row(page, name):
    """Find an entity on a device's page."""
    return page.locator("hui-generic-entity-row").filter(has=page.get_by_text(name, exact=True))


class Dialog:
    """A set-up dialog, whose fields are found by their labels."""

    def __init__(self, page):
        self.page = page
        self.root = page.locator("dialog-data-entry-flow")

    def field(self, label):
        return self.root.locator("ha-selector").filter(has_text=label).first

    async def type(self, label, text):
        await self.field(label).locator("input").first.fill(text)

    async def pick(self, label, entity_name):
        await self.field(label).locator("ha-picker-field").click()
        await self.page.locator("ha-picker-combo-box input").fill(entity_name)
        await self.page.locator("ha-picker-combo-box ha-combo-box-item").filter(has_text=entity_name).first.click()
        await expect(self.page.locator("ha-picker-combo-box")).to_have_count(0)

    async def press(self, button):
        await self.root.get_by_role("button", name=button, exact=True).click()
