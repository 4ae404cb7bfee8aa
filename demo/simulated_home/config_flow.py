"""Adds the simulated home, with no questions."""

from typing import Any

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult

from .simulation import DOMAIN


class SimulatedHomeFlow(ConfigFlow, domain=DOMAIN):
    """Adds the simulated home."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Make the entry. Code may start the flow with `seed`, `without` and `step_seconds`."""
        return self.async_create_entry(title="Simulated home", data=user_input or {})
