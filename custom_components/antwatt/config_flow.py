"""The dialog that sets a home up, and changes it later."""

from typing import Any

from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigEntry, ConfigFlowResult, ConfigSubentryFlow
from homeassistant.const import CONF_NAME
from homeassistant.core import callback

from .const import CONF_GRID_LIMIT_KW, CONF_PRICES, DOMAIN
from .devices import KINDS
from .flows.found import FOUND, FoundFlow, async_found_text
from .flows.house import async_offered_meters, cancelling_faults, meters_form
from .flows.prices import PriceSteps
from .forms import fields
from .forms.form import Form
from .house.meters import CONF_METERS

HOME_FIELDS = [*fields.required(fields.name()), fields.power(CONF_GRID_LIMIT_KW, 0.1)]


class AntwattConfigFlow(PriceSteps, domain=DOMAIN):
    """A name and a grid limit, then the prices, then the Energy dashboard's meters. Devices are added afterwards."""

    VERSION = 1
    MINOR_VERSION = 1

    _title: str
    _data: dict[str, Any]

    @classmethod
    @callback
    def async_get_supported_subentry_types(cls, config_entry: ConfigEntry) -> dict[str, type[ConfigSubentryFlow]]:
        """Offer the devices that were found, and each kind of device."""
        return {FOUND: FoundFlow} | {name: kind.flow for name, kind in KINDS.items()}

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the name and the grid limit."""
        if self.source != SOURCE_RECONFIGURE:
            self._title, self._data = self.hass.config.location_name, {}
        form = Form(self.hass, HOME_FIELDS, "config")
        values = {**self._data, CONF_NAME: self._title} if user_input is None else form.answers(user_input)
        faults = {} if user_input is None else form.faults(values)
        if user_input is None or faults:
            return self.async_show_form(**await form.async_arguments(values, {}, faults))
        self._title = values.pop(CONF_NAME).strip()
        self._data = {key: value for key, value in self._data.items() if key != CONF_GRID_LIMIT_KW} | values
        return await self._async_finish() if self.source == SOURCE_RECONFIGURE else await self.async_step_prices()

    async def async_step_reconfigure(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask which part to change."""
        entry = self._get_reconfigure_entry()
        self._title, self._data = entry.title, dict(entry.data)
        self.prices = entry.data[CONF_PRICES]
        return self.async_show_menu(step_id="reconfigure", menu_options=["user", "prices", "meters"])

    async def async_prices_chosen(self, prices: dict[str, Any]) -> ConfigFlowResult:
        """Keep the prices. A new home goes on to its meters, if there are any to offer."""
        self._data[CONF_PRICES] = prices
        if self.source != SOURCE_RECONFIGURE and await async_offered_meters(self.hass):
            return await self.async_step_meters()
        return await self._async_finish()

    async def async_step_meters(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the meters and forecasts, which by default are those of the Energy dashboard."""
        shown = dict(self._data.get(CONF_METERS) or await async_offered_meters(self.hass))
        entries = shown.get("forecast_entries", ())
        shown["forecast_entries"] = [each for each in entries if self.hass.config_entries.async_get_entry(each)]
        form = meters_form(self.hass, shown)
        values = shown if user_input is None else form.answers(user_input)
        faults = {} if user_input is None else form.faults(values) or cancelling_faults(values)
        if user_input is None or faults:
            defaults = {key: ids for key, ids in shown.items() if ids and isinstance(ids, list)}
            return self.async_show_form(**await form.async_arguments(values, defaults, faults))
        self._data[CONF_METERS] = {key: value for key, value in values.items() if value != []}
        return await self._async_finish()

    async def _async_finish(self) -> ConfigFlowResult:
        if self.source != SOURCE_RECONFIGURE:
            found = {FOUND: await async_found_text(self.hass)}
            return self.async_create_entry(title=self._title, data=self._data, description_placeholders=found)
        return self.async_update_and_abort(
            self._get_reconfigure_entry(), title=self._title, data=self._data, reason="reconfigure_successful"
        )
