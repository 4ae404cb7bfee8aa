"""Whatever the prices, a battery's orders keep to its limits and cost no more than self-use."""

import numpy as np
import pytest

from custom_components.antwatt.devices.battery.settings import BatterySettings
from custom_components.antwatt.devices.battery.steering import Steering
from custom_components.antwatt.model.batteries import self_use_kw, stored_kwh
from custom_components.antwatt.model.outlook import Need, Outlook, Rates
from custom_components.antwatt.model.problem import build_problem
from custom_components.antwatt.model.signals import MODES, Mode
from custom_components.antwatt.model.slots import Slots
from custom_components.antwatt.planner import slot_costs, solve
from tests.home import at

SLOTS = Slots(at("2027-01-12T10:07:00Z"), 96)
LIMIT_KW = 5.0


def random_outlook(chance):
    count = SLOTS.count
    price = chance.uniform(-0.05, 0.5, count // 4).repeat(4)
    rates = Rates(
        import_price=price,
        export_price=price - 0.1,
        estimated=np.zeros(count, dtype=bool),
        blocks=(),
        block_mode="marginal",
        limit_kw=np.full(count, np.inf),
    )
    return Outlook(
        slots=SLOTS,
        rates=rates,
        comfort=0.1,
        limit_kw=np.full(count, LIMIT_KW),
        base_kw=chance.uniform(0.2, 3, count),
        generation_kw=np.maximum(chance.uniform(-4, 5, count // 8), 0).repeat(8),
    )


@pytest.mark.parametrize("seed", range(16))
def test_orders_keep_to_the_level_the_power_and_the_grid_limit_and_beat_self_use(seed):
    chance = np.random.default_rng(seed)
    outlook, settings = random_outlook(chance), BatterySettings(entity_id="sensor.level", capacity_kwh=8, power_kw=3)
    modes = [mode for mode in MODES if mode is Mode.SELF_USE or chance.random() < 0.8]
    battery = settings.for_planner("battery", chance.uniform(10, 100), outlook, modes, [])
    problem, others_kw = build_problem(outlook, [Need(batteries=(battery,))]), outlook.base_kw - outlook.generation_kw
    steering = Steering(
        battery=battery,
        outlook=outlook,
        planned_kw=solve(problem, seconds=5).power_kw["battery"],
        others_kw=others_kw,
        spared=np.zeros(SLOTS.count, dtype=bool),
        modes=modes,
        adjustable=bool(seed % 2),
    )

    orders = steering.orders(Mode.SELF_USE, 0.0, 0, 2)

    def levels_kwh(power_kw):
        return battery.initial_kwh + np.cumsum([stored_kwh(battery, kwh) for kwh in power_kw * SLOTS.hours])

    def cost(power_kw):
        return slot_costs(problem, others_kw + power_kw).sum() - levels_kwh(power_kw)[-1] * battery.left_value

    power_kw = np.array([order.power_kw for order in orders])
    assert {order.mode for order in orders} <= set(modes)
    assert 0.8 - 1e-6 <= levels_kwh(power_kw).min() <= levels_kwh(power_kw).max() <= 8 + 1e-6
    assert np.abs(power_kw).max() <= 3 + 1e-6
    assert (others_kw + power_kw).max() <= LIMIT_KW + 1e-6
    assert cost(power_kw) <= cost(self_use_kw(battery, others_kw, SLOTS.hours)) + 1e-6
