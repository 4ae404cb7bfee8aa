"""A picked battery that may export is told so in its own words, and with its own sign."""

import pytest

from tests.hardware.catalogue import BATTERIES
from tests.hardware.stand_ins import pick
from tests.home import prices
from tests.house.mains import set_tariff

# For some, the energy above the reserve limits the power.
EXPORTS = {
    "huawei_solar": ["forcible_discharge 5000 60"],
    "solaredge_modbus_multi": ["s_storage_command_mode=Discharge to Maximize Export"],
    "solax_modbus": ["X_remotecontrol_active_power=-3700", "X_remotecontrol_trigger=pressed"],
    "sigen": ["e_sigen_plant_remote_ems_control_mode=Command Discharging (ESS First)"],
    "marstek_modbus": ["set_discharge_power=2500", "force_mode=discharge"],
    "zendure_ha": ["manual_power=3000", "operation=manual"],
}


@pytest.mark.parametrize("domain", EXPORTS)
async def test_a_battery_exports_while_that_pays(home, domain):
    await home.begin("2027-01-12 18:00", prices())
    await set_tariff(home, export={"price": 0.0})
    event = {"end": "2027-01-12 18:15", "export_price": 2.0}
    await home.call("antwatt", "add_price_event", config_entry_id=home.entry.entry_id, **event)
    battery = await BATTERIES[domain][0]().install(home.hass)
    await pick(home, "battery", battery, may_export=True)
    await home.run_for(1)

    assert [each for each in battery.told() if each in EXPORTS[domain]] == EXPORTS[domain]
