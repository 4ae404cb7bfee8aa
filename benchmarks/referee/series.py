"""Prices, sun, household load and weather on one quarter-hour grid, either made up or recorded."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

RECORDED_KWP = 1.04


@dataclass(frozen=True)
class Days:
    """Series from 14:00 local time. `sun` is kW for each installed kW."""

    price: np.ndarray
    sun: np.ndarray
    load_kw: np.ndarray
    outdoor_c: np.ndarray


def made_up_days(rng: np.random.Generator, slots: int, cold: bool, negative: bool) -> Days:
    """Invent days with a morning and an evening peak, and a midday dip that deepens with the sun."""
    hour = (14 + np.arange(slots) / 4) % 24

    def bump(centre: float, width: float) -> np.ndarray:
        return np.exp(-(((hour - centre) / width) ** 2))

    def wander(span: int) -> np.ndarray:
        knots = rng.standard_normal(slots // span + 2)
        return np.interp(np.arange(slots) / span, np.arange(len(knots)), knots)

    sun = (0.3 if cold else 0.75) * bump(12.5, 3) * np.clip(0.85 + 0.2 * wander(8), 0.2, 1)
    price = 0.09 + 0.04 * bump(8, 1.5) + 0.08 * bump(19, 2) - (0.45 if negative else 0.08) * sun
    load_kw = (0.3 + 0.5 * bump(7.5, 1) + 0.9 * bump(19, 2)) * np.exp(0.3 * wander(2))
    return Days(
        price=price + 0.02 * wander(24) + 0.006 * wander(1),
        sun=sun,
        load_kw=load_kw,
        outdoor_c=(2 if cold else 14) + 5 * bump(15, 5) + 3 * wander(48),
    )


def recorded_days(folder: Path, rng: np.random.Generator, slots: int, cold: bool, negative: bool) -> Days:
    """Pick a day, counted from 1 October, and take the same season from each recording."""

    def cut(name: str, minutes: int, first_hour: int) -> np.ndarray:
        return np.repeat(_values(folder, name), minutes // 15)[first_hour * 4 :][:slots]

    prices = _values(folder, "price_de_15min_2025_2026")[15 * 4 :]
    days = np.arange(31, 150) if cold else np.arange(324)
    if negative:
        days = np.argsort(prices[: 324 * 96].reshape(324, 96).min(axis=1), kind="stable")[:6]
    day = int(rng.choice(days))
    southern = (day + 275) % 363
    return Days(
        price=prices[day * 96 :][:slots],
        sun=cut("pv_sydney_30min_2011_2012", 30, southern * 24 + 14) / RECORDED_KWP,
        load_kw=cut("load_sydney_30min_2011_2012", 30, southern * 24 + 14),
        outdoor_c=cut("temperature_berlin_60min_2024_2025", 60, (day + 168) % 363 * 24 + 13),
    )


@cache
def _values(folder: Path, name: str) -> np.ndarray:
    return np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1, usecols=1)
