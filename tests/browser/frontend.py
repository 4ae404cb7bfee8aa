"""Things that a person does in Home Assistant's frontend."""

import json

from playwright.async_api import expect

from demo.client import until
from demo.folder import DEMO, INTEGRATIONS

SCREENSHOTS = DEMO.parent / "screenshots"
TEXTS = json.loads((INTEGRATIONS["antwatt"] / "translations/en.json").read_text())
INTEGRATION_PAGE = "/config/integrations/integration/antwatt"


async def screenshot(page, name):
    await page.screenshot(path=SCREENSHOTS / f"{name}.png", animations="disabled")


async def add_dashboard(owner, path, *cards):
    await owner.command("lovelace/dashboards/create", url_path=path, title=path)
    view = {"type": "sections", "sections": [{"type": "grid", "cards": list(cards)}]}
    await owner.command("lovelace/config/save", url_path=path, config={"views": [view]})


async def has_state(owner, entity_id, state):
    async def check():
        return (await owner.api(f"states/{entity_id}"))["state"] == state

    return await until(f"{entity_id} to be {state}", check)


def button(parent, name):
    return parent.get_by_role("button", name=name, exact=isinstance(name, str))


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

    async def press(self, name):
        await button(self.root, name).click()
