"""What is particular to an integration. Each file here, but for `brand.py`, has one `BRAND`."""

from importlib import import_module
from pkgutil import iter_modules

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..recipes import Words
from .brand import Brand

BRANDS: dict[str, Brand] = {
    module.name: import_module(f"{__name__}.{module.name}").BRAND
    for module in iter_modules(__path__)
    if module.name != "brand"
}
"""By the integration's domain, which is the file's name."""


def brand_of(hass: HomeAssistant, entity_id: str | None) -> Brand | None:
    """Return the brand of an entity, however that was chosen."""
    entity = er.async_get(hass).async_get(entity_id) if entity_id else None
    return BRANDS.get(entity.platform) if entity else None


def has_role(hass: HomeAssistant, entity_id: str | None, role: str) -> bool:
    """Tell whether an entity has a role in a known charger or car."""
    entity = er.async_get(hass).async_get(entity_id) if entity_id else None
    brand = BRANDS.get(entity.platform) if entity else None
    find = brand.car.entities.get(role) if brand and brand.car else None
    return bool(entity and find and find.rank(entity) is not None)


def cable_words(hass: HomeAssistant, entity_id: str | None) -> Words | None:
    """Return how to read an entity, if it is the cable sensor of a known brand."""
    brand = brand_of(hass, entity_id)
    return brand.car.cable if brand and brand.car and has_role(hass, entity_id, "cable") else None
