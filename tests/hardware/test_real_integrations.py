"""Home Assistant's own integrations run under Antwatt. Only what their client libraries talk to is made up."""

from datetime import timedelta
import struct
from types import SimpleNamespace
from unittest.mock import AsyncMock, MagicMock, patch

from homeassistant.components.application_credentials import ClientCredential, async_import_client_credential
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import ohme
import peblar
import pymiele
from pytest_homeassistant_custom_component.common import MockConfigEntry, mock_component

from tests.hardware.stand_ins import form_after_picking, pick
from tests.home import MINUTE, QUARTER, answers_for, at, clock, prices
from tests.oldest import not_on_the_oldest

DAY = "2027-01-12 "
OHME_EXTRAS = ("pluginsRequireApprovalMode", "buttonsLockable", "stealth", "solarMode")
REAL = ("ohme", "peblar", "solaredge_modbus", "miele")


async def set_up(home, domain, data, unique_id, **versions):
    """Set an integration up, and return its newest device."""
    entry = MockConfigEntry(domain=domain, data=data, unique_id=unique_id, **versions)
    entry.add_to_hass(home.hass)
    assert await home.hass.config_entries.async_setup(entry.entry_id)
    await home.settle()
    return SimpleNamespace(device_id=dr.async_entries_for_config_entry(dr.async_get(home.hass), entry.entry_id)[-1].id)


def now():
    return clock(dt_util.utcnow())


class OhmeCloud:
    """Answers the real client's requests."""

    def __init__(self):
        self.mode, self.told = "DISCONNECTED", []

    async def request(self, method, url, **_):
        if method != "GET":
            self.mode = "STOPPED" if url.endswith("/stop") else "MAX_CHARGE" if url.endswith("true") else "SMART_CHARGE"
            self.told.append(f"{now()} {self.mode}")
        if url == "/v1/chargeSessions":
            power, rule = {"watt": 7400 * (self.mode == "MAX_CHARGE")}, {"targetPercent": 80, "targetTime": 25200}
            return [{"mode": self.mode, "power": power, "appliedRule": rule, "chargerStatus": {"online": True}}]
        charger = {
            "id": "1",
            "modelCapabilities": {"solarModes": []} | dict.fromkeys(OHME_EXTRAS, False),
            "optionalSettings": {},
            "modelTypeDisplayName": "Home Pro",
            "firmwareVersionLabel": "2",
        }
        return {"cars": [], "chargeDevices": [charger], "userSettings": {"chargeSettings": []}, "tariff": None}


async def test_ohme(home):
    await home.begin(DAY + "01:50", prices(2))
    cloud = OhmeCloud()
    with (
        patch.object(ohme.OhmeApiClient, "async_login"),
        patch.object(ohme.OhmeApiClient, "_make_request", cloud.request),
    ):
        await pick(
            home, "car", await set_up(home, "ohme", {"email": "a@example.com", "password": "x"}, None), energy_kwh=7.4
        )
        assert home.reason("car") == "Not plugged in"
        cloud.mode = "SMART_CHARGE"
        await home.run_until(DAY + "02:05")
        assert home.status("car") == "running"
        await home.remove("car")

    assert cloud.told == ["01:51 STOPPED", "02:00 MAX_CHARGE", "02:05 SMART_CHARGE"]


class PeblarBox:
    """Stands in for the client and its REST interface."""

    def __init__(self):
        self.limit_ma, self.told = 16000, []

    async def ev_interface(self, charge_current_limit=None):
        if charge_current_limit is not None:
            self.limit_ma = charge_current_limit
            self.told.append(f"{now()} {charge_current_limit // 1000} A")
        state = peblar.CPState.CHARGING if self.limit_ma else peblar.CPState.CHARGING_SUSPENDED
        return MagicMock(
            charge_current_limit=self.limit_ma,
            cp_state=state,
            charge_current_limit_source=peblar.ChargeLimiter.LOCAL_REST_API,
        )

    async def meter(self):
        return SimpleNamespace(power_total=0.69 * self.limit_ma, energy_session=0, energy_total=0)

    async def system(self):
        return SimpleNamespace(
            active_error_codes=[], active_warning_codes=[], phase_count=3, uptime=60, force_single_phase_allowed=False
        )

    def client(self, **_):
        texts = dict.fromkeys(
            ("product_serial_number", "product_vendor_name", "product_model_name", "product_number"), "1"
        )
        macs = {"ethernet_mac_address": "02:00:00:00:00:01", "wlan_mac_address": "02:00:00:00:00:02"}
        parts = dict.fromkeys(("hardware_has_socket", "hardware_has_buzzer", "hardware_has_led"), False)
        client, versions = AsyncMock(), MagicMock(firmware="1.9", customization="1")
        client.system_information.return_value = MagicMock(hardware_max_current=16, **texts, **macs, **parts)
        client.user_configuration.return_value = MagicMock(
            current_control_fixed_charge_current_limit=16,
            user_defined_charge_limit_current=16,
            smart_charging=None,
            connected_phases=3,
        )
        client.current_versions.return_value = client.available_versions.return_value = versions
        client.meter_history.return_value = SimpleNamespace(session=[])
        client.rest_api.return_value = self
        return client


async def test_peblar(home):
    await home.begin(DAY + "01:58", prices(2))
    box = PeblarBox()
    # The event stream never ends, and only makes the next poll come sooner.
    with (
        patch("homeassistant.components.peblar.Peblar", box.client),
        patch("homeassistant.components.peblar.PeblarSessionListener", return_value=AsyncMock(), create=True),
    ):
        await pick(
            home, "car", await set_up(home, "peblar", {"host": "127.0.0.1", "password": "x"}, "1"), energy_kwh=11
        )
        await home.run_until(DAY + "02:03")
        await home.call("antwatt", "limit_power", config_entry_id=home.entry.entry_id, power_kw=6, end=DAY + "04:00")
        await home.run_for(2)

    assert (home.subentry("car").data["power_kw"], home.subentry("car").data["phases"]) == (11, 3)
    assert box.told == ["01:58 0 A", "02:00 16 A", "02:03 8 A"]


CONTROL_MODE, COMMAND_MODE = 57348, 57357


def solaredge_registers():
    """Return an inverter in self-use, with a 9.7 kWh battery at 20%."""

    def text(at_register, value):
        return dict(enumerate(struct.unpack(">8H", value.encode().ljust(16, b"\0")), at_register))

    def real(at_register, value):
        return dict(enumerate(struct.unpack("<2H", struct.pack("<f", value)), at_register))

    inverter = text(40000, "SunS") | text(40020, "SE10K") | text(40052, "7E000001") | {40069: 103, 40070: 50, 40107: 4}
    battery = text(57648, "B1") | real(57666, 9700) | real(57668, 4000) | real(57726, 9700) | real(57732, 20)
    return inverter | battery | {CONTROL_MODE: 1, 57349: 1, 57354: 7, COMMAND_MODE: 7}


@not_on_the_oldest("It has no solaredge_modbus integration")
async def test_solaredge_modbus(home):
    from modbus_connection.mock import MockModbusConnection

    await home.begin(DAY + "01:58", prices(2))
    unit, told = MockModbusConnection().for_unit(1), []
    unit.holding |= solaredge_registers()
    unit.on_write(lambda write: told.append((now(), write.address, *write.values)))
    mock_component(home.hass, "usb")
    with patch("homeassistant.components.solaredge_modbus.async_get_unit", return_value=unit):
        link = {"type": "tcp", "host": "127.0.0.1", "port": 1502, "unit_id": 1}
        await pick(home, "battery", await set_up(home, "solaredge_modbus", link, "7E000001"))
        await home.run_until(DAY + "02:03")
        assert home.status("battery") == "running"
        await home.switch("Home", "control", False)
        await home.run_for(2)

    assert (home.subentry("battery").data["capacity_kwh"], home.subentry("battery").data["power_kw"]) == (9.7, 4)
    remote_control, charge_from_grid, self_use, own_control = (
        (CONTROL_MODE, 4),
        (COMMAND_MODE, 3),
        (COMMAND_MODE, 7),
        (CONTROL_MODE, 1),
    )
    assert told == [
        ("02:00", *remote_control),
        ("02:00", *charge_from_grid),
        ("02:03", *self_use),
        ("02:03", *own_control),
    ]


class MieleCloud:
    """A washer that is loaded and may be started, whose programme takes 75 minutes."""

    def __init__(self):
        self.started = []

    @property
    def left(self):
        return max(self.started[0] + 75 * MINUTE - dt_util.utcnow(), timedelta()) if self.started else 75 * MINUTE

    async def get_devices(self):
        def raw(value):
            return {"value_raw": value, "value_localized": ""}

        state = dict.fromkeys(
            ("ProgramID", "programType", "programPhase", "spinningSpeed", "dryingStep", "ventilationStep"), raw(0)
        )
        state |= dict.fromkeys(
            ("targetTemperature", "coreTargetTemperature", "temperature", "coreTemperature", "plateStep"), ()
        )
        state |= dict.fromkeys(
            ("signalInfo", "signalFailure", "signalDoor", "light", "ambientLight", "ecoFeedback", "batteryLevel")
        )
        state |= {
            "status": raw((5 if self.left else 7) if self.started else 4),
            "remainingTime": list(divmod(self.left // MINUTE, 60)),
            "startTime": [0, 0],
            "elapsedTime": [0, 0],
            "remoteEnable": {"fullRemoteControl": True, "smartGrid": False, "mobileStart": bool(self.left)},
        }
        labels = {
            "deviceIdentLabel": {"fabNumber": "1", "techType": "W1"},
            "xkmIdentLabel": {"techType": "EK", "releaseVersion": "1"},
        }
        return {"1": {"ident": {"type": raw(1), "deviceName": "Washer", **labels}, "state": state}}

    async def get_actions(self, _):
        return {"processAction": [] if self.started else [1], "powerOff": True}

    async def send_action(self, _, action):
        assert action == {"processAction": 1}
        self.started.append(dt_util.utcnow())


async def test_miele(home):
    await home.begin(DAY + "01:58", prices(2, 3))
    cloud, hass = MieleCloud(), home.hass
    assert await async_setup_component(hass, "application_credentials", {})
    await async_import_client_credential(hass, "miele", ClientCredential("id", "secret"), "miele")
    token = {"access_token": "x", "refresh_token": "x", "expires_at": at("2028-01-01").timestamp()}
    answers = {name: getattr(cloud, name) for name in ("get_devices", "get_actions", "send_action")}
    with patch.multiple(
        pymiele.MieleAPI, **answers, listen_events=AsyncMock(), get_filling_levels=AsyncMock(return_value=[])
    ):
        washer = await set_up(home, "miele", {"auth_implementation": "miele", "token": token}, "miele")
        button = er.async_get(hass).async_get_entity_id("button", "miele", "1-start")
        assert hass.states.get(button) is None
        step = await form_after_picking(home, "shiftable", device_id=washer.device_id)
        assert "Antwatt has enabled them: Washer Start" in step["description_placeholders"]["found"]
        await hass.config_entries.subentries.async_configure(step["flow_id"], answers_for(step["data_schema"], {}))
        await home.settle()
        await home.request("Washer")
        await home.run_until(DAY + "02:06")
        assert home.reason("Washer") == "Its programme runs until about 03:15"
        await home.run_until(DAY + "03:20", QUARTER)

    assert (home.status("Washer"), cloud.started) == ("idle", [at(DAY + "02:00")])
