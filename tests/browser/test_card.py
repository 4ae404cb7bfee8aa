"""The card in a real frontend."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import count
import re
from zoneinfo import ZoneInfo

from playwright.async_api import expect
import pytest

from demo.__main__ import LOCALE
from demo.client import until
from demo.errors import DemoError
from demo.household import DEVICES

from .frontend import SCREENSHOTS, TEXTS, add_dashboard, button, has_state

pytestmark = [pytest.mark.xdist_group("browser"), pytest.mark.timeout(600)]

NUMBERS = count()
HOUR = timedelta(hours=1)
ZONE = ZoneInfo("Australia/Melbourne")
NAME = '<img src=x onerror="document.title=1"> {start} & co'
# The elements whose content does not fit, or that reach past the card's edge.
OVERFLOWING = """card => [...card.shadowRoot.querySelectorAll(
        "ha-card, .figure, .details, form, .label, .tag, .axis span")]
    .filter(each => each.scrollWidth > each.clientWidth + 1
        || each.getBoundingClientRect().right > card.getBoundingClientRect().right)
    .map(each => each.className || each.localName)"""

BUSY_AFTER_A_TAP = """async button => {
    button.click();
    await new Promise(requestAnimationFrame);
    return button.ariaBusy;
}"""
LOSE_THE_CONNECTION = """() => {
    const { connection } = document.querySelector("home-assistant").hass;
    connection.suspendReconnectUntil(new Promise(resolve => window.comeBack = resolve));
    connection.suspend();
}"""
OFFERED_BY_THE_EDITOR = """async (card, config) => {
    const editor = document.body.appendChild(card.constructor.getConfigElement());
    editor.hass = document.querySelector("home-assistant").hass;
    editor.setConfig(config);
    const form = editor.shadowRoot.firstChild;
    const offered = () => form.schema.find(row => row.name === "devices").selector.select.options;
    while (!offered().length) await new Promise(requestAnimationFrame);
    return offered();
}"""


class Cabin:
    """A second home, with twelve hours of prices and a wash that waits three hours for the cheap ones."""

    async def begin(self, owner, name):
        self.owner, self.name, self.path = owner, name, f"{name}-plan"
        now = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
        self.cheap = now + 3 * HOUR
        values = [0.3, 0.3, 0.3, 0.05, 0.3, 0.32, 0.36, 0.45, 0.52, 0.41, 0.33, 0.3]
        rows = [
            {"start": (now + n * HOUR).isoformat(), "end": (now + (n + 1) * HOUR).isoformat(), "value": value}
            for n, value in enumerate(values)
        ]
        attributes = {"unit_of_measurement": "AUD/kWh", "raw_today": rows}
        await owner.api("states/sensor.spot", {"state": "0.3", "attributes": attributes})
        self.plug = f"input_boolean.{(await owner.command('input_boolean/create', name=name))['id']}"
        await owner.add_entry("antwatt", {"name": name, "next_step_id": "price_entity", "entity_id": "sensor.spot"})
        entries = await owner.api("config/config_entries/entry?domain=antwatt")
        (self.entry_id,) = (entry["entry_id"] for entry in entries if entry["title"] == name)
        wash = {"name": NAME, "entity_id": self.plug, "power_kw": 2, "run_time": {"hours": 1}}
        await owner.add_subentry(self.entry_id, "shiftable", wash)
        self.device_id = await until("the wash", self._device_id)
        await owner.act("antwatt.request", device_id=self.device_id)
        self.card = {"type": "custom:antwatt-card", "config_entry_id": self.entry_id}
        await add_dashboard(owner, self.path, self.card)

    async def _device_id(self):
        with suppress(DemoError):  # Adding a device reloads the home.
            plan = await self.owner.act("antwatt.get_plan", respond=True, config_entry_id=self.entry_id)
            return next((device["device_id"] for device in plan["devices"]), None)
        return None


@pytest.fixture
async def cabin(owner):
    cabin = Cabin()
    await cabin.begin(owner, f"cabin{next(NUMBERS)}")
    return cabin


async def press(card, name):
    """Press a button by keyboard, once the last action has had its answer."""
    await expect(card.locator(".pending")).to_have_count(0)
    await button(card, name).press("Enter")


async def become_guest(owner):
    user = (await owner.command("config/auth/create", name="Guest", group_ids=["system-read-only"]))["user"]
    login = {"username": "guest", "password": "guest"}
    await owner.command("config/auth_provider/homeassistant/create", user_id=user["id"], **login)
    form = {"client_id": f"{owner.url}/", "handler": ["homeassistant", None], "redirect_uri": f"{owner.url}/"}
    flow = await owner.request("POST", "auth/login_flow", json=form)
    done = await owner.request(
        "POST", f"auth/login_flow/{flow['flow_id']}", json=login | {"client_id": form["client_id"]}
    )
    await owner.redeem(done["result"])


async def test_the_demo_opens_on_the_card_which_fits_a_phone_and_a_desktop_in_both_themes(open_page):
    page = await open_page("/")
    card = page.locator("antwatt-card")
    await expect(card.locator(".lane")).to_have_count(len(DEVICES))
    await button(card, re.compile("Dishwasher")).first.click()
    await expect(card.locator(".reason")).to_contain_text(re.compile(r"\d\d:\d\d"))
    await expect(card.locator(".comfort .note").first).not_to_be_empty()
    colours = set()

    for width in (360, 1280):
        for theme in ("light", "dark"):
            await page.set_viewport_size({"width": width, "height": 2000})
            await page.emulate_media(color_scheme=theme)
            await page.wait_for_function(
                "dark => !!document.querySelector('home-assistant').hass.themes.darkMode == dark", arg=theme == "dark"
            )
            await card.screenshot(path=SCREENSHOTS / f"card_{width}_{theme}.png", animations="disabled")
            assert await card.evaluate(OVERFLOWING) == []
            colours.add(await card.locator("h2").evaluate("title => getComputedStyle(title).color"))

    assert len(colours) == 2


async def test_an_amount_may_have_a_decimal_comma(open_page):
    card = (await open_page("/")).locator("antwatt-card")
    await card.locator(".lane .label").filter(has_text="Car").press("Enter")
    await press(card, "Add a one-off")

    await card.get_by_label("Charge to").clear()
    await card.get_by_label("Charge to").press_sequentially("6,5")
    await press(card, "Set")

    await expect(card.locator(".target")).to_contain_text(re.compile(r"6\.5\s%"))


async def test_the_card_is_worked_by_keyboard_and_follows_the_plan_through_a_reload(open_page, owner, cabin):
    page = await open_page(f"/{cabin.path}")
    card, keys = page.locator("antwatt-card"), page.keyboard
    await expect(card.locator(".lane .name")).to_have_text(NAME)
    await expect(card.locator("img")).to_have_count(0)
    await expect(card.locator(".hatch")).to_have_text("Estimated")
    await expect(card.locator(".curve")).to_contain_text(re.compile(r"\$0\.\d\d"))

    prices = card.get_by_role("slider", name="Price")
    await prices.press("End")
    await expect(prices).to_have_attribute("aria-valuetext", re.compile(r"\d\d:\d\d, ≈ \$0\.\d+/kWh"))
    await keys.press("Tab")
    await keys.press("Enter")
    start = f"{cabin.cheap.astimezone(ZONE):%H:%M}"
    await expect(card.locator(".reason")).to_have_text(f"Waits until {start}: $0.50 cheaper than now")
    await expect(card.locator(".heading")).to_contain_text("2 kWh for $0.10")

    await owner.api(f"config/config_entries/entry/{cabin.entry_id}/reload", {})
    await keys.press("Tab")
    await expect(button(card, "Run now")).to_be_focused()
    await keys.press("Tab")
    await keys.press("Enter")
    await expect(card.locator(".lane .note").first).to_have_text(TEXTS["common"]["left_off"])
    await press(card, "Run when cheap")
    await expect(card.locator(".run")).to_have_count(1)
    await expect(card.locator(".pending")).to_have_count(0)

    await card.get_by_label("Done by").select_option(str(int(cabin.cheap.timestamp())))
    await press(card, "Set")
    assert await has_state(owner, cabin.plug, "on")
    await card.get_by_role("slider", name="Comfort").press("ArrowRight")
    assert await has_state(owner, f"number.{cabin.name}_comfort", "0.15")


async def test_a_guest_sees_the_plan_in_their_own_language_and_clock_but_no_controls(open_page, owner, cabin):
    await become_guest(owner)
    await owner.command(
        "frontend/set_user_data", key="language", value=LOCALE | {"language": "de", "time_format": "12"}
    )
    page = await open_page(f"/{cabin.path}", owner.token)
    card = page.locator("antwatt-card")

    await card.locator(".run").click()

    await expect(card.locator(".heading")).to_contain_text(re.compile(r"2 kWh für 0,10\s\$"))
    await expect(card.locator(".reason")).to_contain_text(
        re.compile(rf"{cabin.cheap.astimezone(ZONE):%-I:%M\s%p}.*0,50\s\$")
    )
    await expect(card.locator(".action, .opener, select")).to_have_count(0)
    await expect(card.get_by_role("slider", name="Komfort")).to_be_disabled()


async def test_a_wall_card_shows_a_tap_and_an_outage_and_the_full_one_follows_other_users(open_page, owner, cabin):
    await add_dashboard(
        owner, f"{cabin.name}-wall", cabin.card | {"compact": True, "devices": [cabin.device_id]}, cabin.card
    )
    page = await open_page(f"/{cabin.name}-wall")
    await page.set_viewport_size({"width": 360, "height": 1400})
    wall, full = (page.locator("antwatt-card").nth(n) for n in range(2))
    await expect(wall.locator(".state")).to_contain_text(f"{cabin.cheap.astimezone(ZONE):%H:%M}")
    await expect(wall.locator(".timeline")).to_have_count(0)
    assert await wall.evaluate(OFFERED_BY_THE_EDITOR, cabin.card) == [{"value": cabin.device_id, "label": NAME}]

    slider = full.get_by_role("slider", name="Comfort")
    await slider.dispatch_event("input")  # Touched, and let go where it was.
    await owner.act("number.set_value", entity_id=f"number.{cabin.name}_comfort", value=0.05)
    await expect(slider).to_have_value("0.05")

    await page.evaluate(LOSE_THE_CONNECTION)
    await expect(wall.get_by_role("status")).to_contain_text("No connection to Home Assistant since")
    await expect(wall.locator(".action")).to_have_count(0)
    await page.evaluate("comeBack()")

    assert await button(wall, "Run now").evaluate(BUSY_AFTER_A_TAP) == "true"
    await expect(wall.locator(".state")).to_contain_text("On until")
    await button(full, "Past").press("Enter")
    await expect(full.locator(".figure")).to_contain_text(["Cost", "Saved"])
    await button(full, "Month").press("Enter")
    await full.locator(".bars button").last.press("Enter")
    await expect(button(full, "Day")).to_be_focused()
    await expect(full.get_by_role("slider", name="Price")).to_have_attribute(
        "aria-valuetext", re.compile(r"\$0\.30/kWh")
    )
    assert await wall.evaluate(OVERFLOWING) == await full.evaluate(OVERFLOWING) == []


async def test_a_weekday_a_one_off_and_a_holiday_are_set_on_a_phone_in_the_homes_time(open_page, cabin):
    page = await open_page(f"/{cabin.path}")
    await page.set_viewport_size({"width": 360, "height": 1800})
    card = page.locator("antwatt-card")
    day = datetime.now(ZONE) + 72 * HOUR
    await card.locator(".lane .label").press("Enter")

    await press(card, "Add a one-off")
    await card.get_by_role("combobox", name="Day").select_option(f"{day:%F}")
    await card.locator("form").get_by_label("Done by").select_option("06:15")
    await press(card, "Set")
    await expect(card.locator(".target").nth(1)).to_contain_text(f"Once by {day:%a} 06:15")
    await expect(button(card, "Add a one-off")).to_be_focused()

    # Moving the first wash leaves the second, which was asked for last.
    later = cabin.cheap + 2 * HOUR
    await card.get_by_label("Done by").select_option(str(int(later.timestamp())))
    await press(card, "Set")
    await expect(card.locator(".target")).to_contain_text([f"{later.astimezone(ZONE):%H:%M}", "06:15"])

    await press(card, "Every week")
    await press(card, "Monday")
    await card.get_by_label("Run time").select_option("90")
    assert await card.evaluate(OVERFLOWING) == []
    await press(card, "Set")
    await expect(button(card, re.compile("Monday"))).to_contain_text("1 hr 30 min")

    await press(card, "Holiday")
    await card.get_by_label("Until").fill("2020-01-01")
    await press(card, "Set")
    await expect(card.get_by_role("alert")).to_have_text("That time has passed.")
    await card.get_by_label("Until").fill(f"{day:%F}")
    await press(card, "Set")
    await expect(card.locator(".banner")).to_contain_text(re.compile(f"Holiday: Now . {day:%a}"))
    await press(card, "End now")
    await expect(card.locator(".banner")).to_have_count(0)
