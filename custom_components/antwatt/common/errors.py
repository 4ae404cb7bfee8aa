"""What users are told when something is wrong: refusals and repairs."""

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN


def refusal(key: str, **placeholders: object) -> ServiceValidationError:
    """Return the error for an action that cannot be carried out as it was asked."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


class Repair:
    """A repair that is shown for as long as its cause lasts."""

    def __init__(self, hass: HomeAssistant, key: str, about: str, *, until_confirmed: bool = False) -> None:
        self._hass, self._key, self._id = hass, key, f"{key}_{about}"
        self._until_confirmed = until_confirmed
        """Antwatt may never learn that the cause is gone, so it outlasts a restart and the user can close it."""

    def show(self, severity: ir.IssueSeverity = ir.IssueSeverity.WARNING, /, **placeholders: str) -> None:
        """Show it, or bring it up to date. Its text says what to do."""
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            self._id,
            is_fixable=self._until_confirmed,
            is_persistent=self._until_confirmed,
            severity=severity,
            translation_key=self._key,
            translation_placeholders=placeholders,
        )

    def clear(self) -> None:
        """Withdraw it."""
        ir.async_delete_issue(self._hass, DOMAIN, self._id)

    def show_if(self, cause: bool, /, **placeholders: str) -> None:
        """Show it or withdraw it."""
        if cause:
            self.show(**placeholders)
        else:
            self.clear()


def clear_repairs(hass: HomeAssistant, *about: str) -> None:
    """Withdraw every repair about these homes or devices."""
    for domain, repair_id in list(ir.async_get(hass).issues):
        if domain == DOMAIN and any(each in repair_id for each in about):
            ir.async_delete_issue(hass, DOMAIN, repair_id)
