"""Fits a tank's model to what the recorder holds."""

from dataclasses import replace

import numpy as np

from ...control.device import Device
from ...drivers import history
from ...learning.layers import COLD_WATER_C, Layers, fit_swing_c
from ...learning.tank import Water, fit_daily_use, fit_taps, fit_water, usual_water
from ...model.slots import Slots
from ..parts.shared_meter import SharedMeter
from .settings import HotWaterSettings


async def async_fit(
    device: Device, settings: HotWaterSettings, meter: SharedMeter, slots: Slots, *, has_setpoint: bool
) -> tuple[Water | None, Layers | None]:
    """Return what the past says of a tank, and its layers if its probe sits low."""
    usual, quarters = usual_water(settings.power_kw, settings.litres), history.day_quarters(slots)
    shares = (
        await meter.meter.async_past_kw(slots) / settings.power_kw if meter.is_own else np.full(slots.count, np.nan)
    )
    probe = await history.async_past_c(device.hass, settings.thermometer, slots)

    def fit() -> tuple[Water | None, Layers | None]:
        if np.isnan(probe.at_start).all():
            return fit_daily_use(usual, shares), None
        rate = usual.model.rate_c_per_hour
        swing_c = fit_swing_c(*probe.changes, rate) if has_setpoint else None
        if swing_c and (water := fit_taps(usual, float(np.nanmax(probe.at_start)), shares, quarters)):
            layered = replace(water, model=replace(water.model, inlet_c=COLD_WATER_C))
            return layered, Layers(swing_c=swing_c, rate_c_per_hour=rate)
        return fit_water(usual, probe.at_start, shares, quarters), None

    return await device.hass.async_add_executor_job(fit)
