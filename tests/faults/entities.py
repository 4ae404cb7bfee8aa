"""The entities of simulated devices, and the ways in which each of them fails."""

from homeassistant.components import button, climate, number, select, switch, water_heater
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.entity import Entity
from homeassistant.util import dt as dt_util

from tests.faults.faults import BRIEF, LASTING, MOMENT, NONSENSE
from tests.faults.settings import STEP

UNITS = {"meter": ("W", "power"), "level": ("%", "battery"), "probe": ("°C", "temperature")}
MISREADINGS = {"blinks": MOMENT, "shows a false zero": MOMENT, "shows nonsense": BRIEF}
STANDSTILLS = {"is frozen": LASTING, "is stale": LASTING}
LINK_FAULTS = {"commands are late": BRIEF, "commands are lost": BRIEF, "is unreachable": BRIEF}


class Sensor:
    """A meter, a level or a probe. A frozen one repeats its last value, and a stale one reports nothing."""

    def __init__(self, device, part, faults=MISREADINGS | STANDSTILLS):
        self._device, self._part, self._last = device, part, 0
        self.entity_id = f"sensor.{device.name}_{part}"
        self._attributes = dict(zip(("unit_of_measurement", "device_class"), UNITS[part], strict=True))
        device.faults.kinds |= {f"{part} {kind}": steps for kind, steps in faults.items()}

    def read(self, value):
        match (self._device.fault or "").removeprefix(f"{self._part} "):
            case "blinks":
                return "unavailable"
            case "shows a false zero":
                return 0
            case "shows nonsense":
                return self._device.noise.choice(NONSENSE)
            case "is frozen" | "is stale":
                return self._last
        self._last = value
        return value

    def show(self, value):
        if self._device.fault != f"{self._part} is stale":
            self._device.hass.states.async_set(self.entity_id, self.read(value), self._attributes)

    def show_kw(self, kw):
        """Show a power, which is never quite steady while it flows."""
        self.show(round(1000 * kw) + (self._device.noise.randint(-4, 4) if abs(kw) > 0.05 else 0))


class Control(Entity):
    """An entity that takes commands. They may be lost, or come ten minutes late and in order."""

    _attr_should_poll = False

    def __init__(self, device, entity_id, setting):
        self.entity_id = self._attr_unique_id = entity_id
        self.device, self.setting, self.on_the_way, self._written = device, setting, [], None
        device.controls.append(self)

    @property
    def available(self):
        return self.device.fault != "is unreachable"

    def send(self, setting):
        if self.device.fault == "commands are late" or self.on_the_way:
            self.on_the_way.append((dt_util.utcnow() + 2 * STEP, setting))
        elif self.device.fault != "commands are lost":
            self._take(setting)

    def report(self, now):
        while self.on_the_way and self.on_the_way[0][0] <= now:
            self._take(self.on_the_way.pop(0)[1])
        if self._written != (self.available, self.setting):
            self._write()

    def _take(self, setting):
        self.device.note(f"{self.entity_id} takes {setting}")
        self.device.on_command(self, setting)
        self.setting = setting
        self._write()

    def _write(self):
        self._written = self.available, self.setting
        self.async_write_ha_state()


class Relay(Control, switch.SwitchEntity):
    """After a power cut, one in two comes back on whatever it was before."""

    is_on = property(lambda self: self.setting)

    def __init__(self, device):
        super().__init__(device, f"switch.{device.name}_relay", False)
        self.comes_back_on = device.chance.random() < 0.5
        device.faults.kinds |= LINK_FAULTS

    async def async_turn_on(self, **_):
        self.send(True)

    async def async_turn_off(self, **_):
        self.send(False)


class Dial(Control, number.NumberEntity):
    """A deaf one shows what it was told, and stays where it was."""

    native_value = property(lambda self: self.setting)

    def __init__(self, device, unit, least, most, step):
        super().__init__(device, f"number.{device.name}_dial", most)
        self._attr_native_min_value, self._attr_native_max_value = least, most
        self._attr_native_unit_of_measurement, self._attr_native_step = unit, step
        self._position = most

    @property
    def position(self):
        if self.device.fault != "dial is deaf":
            self._position = self.setting
        return self._position

    async def async_set_native_value(self, value):
        self.send(value)


class Selector(Control, select.SelectEntity):
    current_option = property(lambda self: self.setting)

    async def async_select_option(self, option):
        self.send(option)


class StartButton(Control, button.ButtonEntity):
    async def async_press(self):
        if self.device.fault == "refuses to start":
            raise HomeAssistantError("The door is open")
        self.send("start")


class Setpoint(Control):
    """A thermostat that also shows its probe."""

    _attr_temperature_unit = "°C"
    target_temperature = property(lambda self: self.setting)

    def __init__(self, device, entity_id, setting):
        super().__init__(device, entity_id, setting)
        self._probe = Sensor(device, "probe", MISREADINGS | {"is frozen": LASTING})
        device.faults.kinds |= LINK_FAULTS

    async def async_set_temperature(self, temperature, **_):
        self.send(temperature)

    def show(self, temperature_c):
        shown = self._probe.read(temperature_c)
        if isinstance(shown, str):
            shown = None if shown == "unavailable" else 999
        self._attr_current_temperature = shown
        self._write()


class Thermostat(Setpoint, climate.ClimateEntity):
    _attr_supported_features = climate.ClimateEntityFeature.TARGET_TEMPERATURE
    _attr_hvac_mode, _attr_hvac_modes, _attr_target_temperature_step = "heat", ("heat",), 0.5
    hvac_action = property(lambda self: "heating" if self.device.kw else "idle")


class WaterHeater(Setpoint, water_heater.WaterHeaterEntity):
    _attr_supported_features = water_heater.WaterHeaterEntityFeature.TARGET_TEMPERATURE
    _attr_current_operation, _attr_min_temp, _attr_max_temp = "electric", 30, 75
