"""What the steps about prices share: the draft that they fill in, and how a form is shown."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult
from homeassistant.data_entry_flow import section

from ...common.compat import vol
from .fields import FieldError

MORE = "more"

type Answers = dict[str, Any] | None


def collapsed(schema: dict[Any, Any]) -> dict[Any, Any]:
    """Return the entry of a schema that holds a form's rare settings."""
    return {vol.Optional(MORE): section(vol.Schema(schema), {"collapsed": True})}


class PriceFlow(ConfigFlow):
    """The base of the steps about prices."""

    prices: Mapping[str, Any] | None = None
    """The settings in use, when they are being changed."""

    _draft: dict[str, Any]
    _selling = False
    """The source being chosen is that of the export price."""

    async def async_prices_chosen(self, prices: dict[str, Any]) -> ConfigFlowResult:
        """Go on with the finished settings."""
        raise NotImplementedError

    def _show(
        self,
        step_id: str,
        schema: dict[Any, Any],
        values: Mapping[str, Any] | None = None,
        error: FieldError | None = None,
        placeholders: Mapping[str, str] | None = None,
    ) -> ConfigFlowResult:
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(schema), values),
            errors={error.field: error.cause.key} if error else None,
            description_placeholders={**(placeholders or {}), **(error.cause.details if error else {})},
        )
