"""The dialog that sets a home up, and changes it later."""

from collections.abc import Awaitable, Callable
from functools import cached_property

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
)
from homeassistant.core import callback

from .common.sentences import async_load_texts
from .const import DOMAIN
from .devices import KINDS
from .flows.found import FOUND, FoundFlow, async_found_text
from .flows.home import HomePages
from .flows.pages import Answers, Menu, Page, Trail
from .flows.prices import SOURCES


class AntwattConfigFlow(ConfigFlow, domain=DOMAIN):
    """A name and a grid limit, the prices, the meters, and a page to check them all. Devices are added afterwards."""

    VERSION = 1
    MINOR_VERSION = 1

    @classmethod
    @callback
    def async_get_supported_subentry_types(cls, config_entry: ConfigEntry) -> dict[str, type[ConfigSubentryFlow]]:
        """Offer the devices that were found, and each kind of device."""
        return {FOUND: FoundFlow} | {name: kind.flow for name, kind in KINDS.items()}

    async def async_step_user(self, user_input: Answers | None = None) -> ConfigFlowResult:
        """Ask for the name and the grid limit."""
        return await self._async_step("user", user_input, self._home.async_basics)

    async def async_step_reconfigure(self, user_input: Answers | None = None) -> ConfigFlowResult:
        """Ask which part to change."""
        return await self._async_menu(Menu("reconfigure", ["user", "prices", "meters"]))

    async def async_step_prices(self, user_input: Answers | None = None) -> ConfigFlowResult:
        """Ask where the prices come from."""
        return await self._async_menu(SOURCES)

    async def async_step_tariff(self, user_input: Answers | None = None) -> ConfigFlowResult:
        """Ask for a tariff's prices and periods."""
        return await self._async_step("tariff", user_input, self._home.prices.async_typed)

    async def async_step_price_entity(self, user_input: Answers | None = None) -> ConfigFlowResult:
        """Ask for the entity that has the prices."""
        return await self._async_step("price_entity", user_input, self._home.prices.buying.async_entity)

    async def async_step_provider(self, user_input: Answers | None = None) -> ConfigFlowResult:
        """Ask for the provider of the prices."""
        return await self._async_step("provider", user_input, self._home.prices.buying.async_provider)

    async def async_step_meters(self, user_input: Answers | None = None) -> ConfigFlowResult:
        """Ask for the meters and forecasts."""
        return await self._async_step("meters", user_input, self._home.async_meters)

    async def async_step_go_back(self, user_input: Answers | None = None) -> ConfigFlowResult:
        """Leave a menu the way that it was reached."""
        return await self._trail.async_back()

    async def _async_answer(self, user_input: Answers | None = None) -> ConfigFlowResult:
        return await self._trail.async_answer(user_input)

    # No menu leads to these. Their pages know what to do with the answers.
    async_step_price_unit = async_step_price_field = async_step_provider_options = _async_answer
    async_step_price_currency = async_step_export_entity = async_step_export_check = _async_answer
    async_step_price_check = async_step_price_check_now = async_step_price_check_down = _async_answer
    async_step_tariff_version = async_step_tariff_energy = async_step_tariff_costs = _async_answer
    async_step_tariff_export = async_step_tariff_blocks = async_step_tariff_tiers = _async_answer
    async_step_tariff_demand = async_step_tariff_limits = async_step_tariff_events = _async_answer
    async_step_tariff_days = async_step_tariff_bill = async_step_tariff_change = async_step_check = _async_answer

    @cached_property
    def _trail(self) -> Trail:
        return Trail(self, self._async_save)

    @cached_property
    def _home(self) -> HomePages:
        entry = self._get_reconfigure_entry() if self.source == SOURCE_RECONFIGURE else None
        return HomePages(self.hass, entry, self._trail.typed)

    async def _async_step(
        self, step_id: str, user_input: Answers | None, begin: Callable[[], Awaitable[Page]]
    ) -> ConfigFlowResult:
        if not self._trail.is_at(step_id):
            await async_load_texts(self.hass)
            shown = await self._trail.async_open(await begin())
            if user_input is None:
                return shown
        return await self._trail.async_answer(user_input)

    async def _async_menu(self, menu: Menu) -> ConfigFlowResult:
        return await (self._async_answer() if self._trail.is_at(menu.step_id) else self._trail.async_open(menu))

    async def _async_save(self) -> ConfigFlowResult:
        title, data = self._home.title, self._home.data
        if self.source != SOURCE_RECONFIGURE:
            found = {FOUND: await async_found_text(self.hass)}
            return self.async_create_entry(title=title, data=data, description_placeholders=found)
        entry = self._get_reconfigure_entry()
        return self.async_update_and_abort(entry, title=title, data=data, reason="reconfigure_successful")
