"""What users are told when something is wrong: refusals and repairs."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN


def refusal(key: str, **placeholders: object) -> ServiceValidationError:
    """Return the error for an action that cannot be carried out as it was asked."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


@callback
def async_raise_repair(
    hass: HomeAssistant,
    repair_id: str,
    key: str,
    placeholders: dict[str, str],
    severity: ir.IssueSeverity = ir.IssueSeverity.WARNING,
) -> None:
    """Show a repair, whose text says what to do."""
    ir.async_create_issue(
        hass,
        DOMAIN,
        repair_id,
        is_fixable=False,
        severity=severity,
        translation_key=key,
        translation_placeholders=placeholders,
    )
