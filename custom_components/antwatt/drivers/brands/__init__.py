"""What is particular to an integration. Each file here, but for `brand.py`, has one `BRAND`."""

from importlib import import_module
from pkgutil import iter_modules

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from .brand import Brand, Words

BRANDS: dict[str, Brand] = {
    module.name: import_module(f"{__name__}.{module.name}").BRAND
    for module in iter_modules(__path__)
    if module.name != "brand"
}
"""By the integration's domain, which is the file's name."""


def cable_words(hass: HomeAssistant, entity_id: str | None) -> Words | None:
    """Return how to read an entity, if it is the cable sensor of a known brand."""
    entity = er.async_get(hass).async_get(entity_id) if entity_id else None
    if entity is None or (brand := BRANDS.get(entity.platform)) is None:
        return None
    return brand.cable if brand.cable and brand.cable.key == entity.translation_key else None
