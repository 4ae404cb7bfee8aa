"""The fields that all loads that may be paused share."""

from ...const import MAX_PRICE
from ...forms import fields
from ...forms.fields import Field
from .rules import Released


def protection_fields() -> list[Field]:
    """Ask for the minimum on and off times."""
    return [fields.duration("min_on"), fields.duration("min_off")]


def manner_fields(currency: str) -> list[Field]:
    """Ask how the load gives way to people and to the grid limit, and when it may take more."""
    return [
        fields.number("extra_below_price", f"{currency}/kWh", -MAX_PRICE, MAX_PRICE),
        fields.number("priority", None, 1, 10),
        fields.phase(),
        fields.duration("manual_time"),
        fields.choice("when_released", Released),
    ]
