"""Each integration's entities as its source has them, and the commands that it needs."""

from tests.hardware.stand_ins import GONE, StandIn


def last(stand_in):
    return stand_in.log[-1] if stand_in.log else ""


def easee():
    def react(box):
        if last(box).startswith("action_command"):
            box["sensor:easee_status"] = "charging" if last(box).endswith("resume") else "awaiting_start"

    entities = {"sensor:easee_status": "charging", "switch:is_enabled": True, "binary_sensor:cable_locked": False}
    return StandIn("easee", entities, ["action_command", "set_charger_dynamic_limit"], react)


def zaptec():
    def react(box):
        if last(box).endswith("pressed"):
            box["switch:charger_operation_mode"] = on = last(box).startswith("resume")
            box["sensor:charger_operation_mode"] = "connected_charging" if on else "connected_finished"

    entities = {
        "sensor:charger_operation_mode": "connected_charging",
        "switch:charger_operation_mode": True,
        "button:resume_charging": None,
        "button:stop_charging": None,
        "number:charger_max_current": (16, "A", 0, 16),
    }
    return StandIn("zaptec", entities, react=react)


OCPP_STATUS = "sensor:~ocpp.garage.conn2.status_connector.sensor"


def ocpp():
    def react(box):
        if last(box).startswith("set_charge_rate"):
            data = box.calls[-1].data
            profile = data["custom_profile"]
            limit = profile["chargingSchedule"]["chargingSchedulePeriod"][0]["limit"]
            purpose, transaction = profile["chargingProfilePurpose"], profile["transactionId"]
            box.log[-1] = f"{data['devid']}/{data['conn_id']} {purpose} {transaction} {limit}"
            box[OCPP_STATUS] = "Charging" if limit else "SuspendedEVSE"

    entities = {
        OCPP_STATUS: "Charging",
        "sensor:~ocpp.garage.conn2.transaction_id.sensor": 47,
        "switch:~switch.ocpp.garage.conn2.charge_control": True,
    }
    return StandIn("ocpp", entities, ["set_charge_rate"], react)


def tesla(domain="tesla_fleet"):
    return StandIn(
        domain,
        {
            "switch:charge_state_charging_state": True,
            "sensor:charge_state_charging_state": "charging",
            "binary_sensor:charge_state_conn_charge_cable": True,
            "number:charge_state_charge_current_request": (16, "A", 0, 16),
            "device_tracker:location": "home",
            "device_tracker:route": "not_home",
        },
    )


def renault():
    def react(car):
        if last(car):
            car["sensor:charge_state"] = "charge_in_progress" if last(car).startswith("start") else "not_in_charge"

    entities = {
        "sensor:~vin_battery_level": (40, "%"),
        "binary_sensor:~vin_plugged_in": True,
        "sensor:charge_state": "charge_in_progress",
        "button:start_charge": None,
        "button:stop_charge": None,
    }
    return StandIn("renault", entities, react=react)


def goe():
    return StandIn(
        "goecharger_api2",
        {
            "select:frc": ("0", "1", "2"),
            "select:psm": ("0", "1", "2"),
            "binary_sensor:car_0": True,
            "number:amp": (16, "A", 6, 16),
        },
    )


def zappi():
    return StandIn(
        "myenergi",
        {"select:~e-1-charge_mode": ("Eco+", "Fast", "Eco", "Stopped"), "sensor:~e-1-plug_status": "Charging"},
    )


def wallbox():
    return StandIn(
        "wallbox",
        {
            "switch:pause_resume": True,
            "sensor:status_description": "Charging",
            "number:maximum_icp_current": (20, None, 6, 255),
            "number:maximum_charging_current": (16, None, 6, 32),
        },
    )


def openevse():
    return StandIn(
        "openevse",
        {
            "number:charge_rate": (16, "A", 6, 16),
            "select:override_state": ("auto", "active", "disabled"),
            "switch:manual_override": False,
            "binary_sensor:vehicle": True,
        },
    )


TESLA = (["charge_state_charging_state=False"], ["charge_state_charging_state=True"], [])
# How each is built, and what it is told to stop, to start, and when it is handed back while it charges.
CHARGERS = {
    "easee": (
        easee,
        ["action_command pause"],
        ["action_command resume", "set_charger_dynamic_limit 16 60"],
        ["action_command resume", "set_charger_dynamic_limit 16 1"],
    ),
    "zaptec": (zaptec, ["stop_charging=pressed"], ["resume_charging=pressed"], []),
    "goecharger_api2": (goe, ["frc=1"], ["frc=2"], ["frc=0"]),
    "ocpp": (ocpp, ["garage/2 TxProfile 47 0"], ["garage/2 TxProfile 47 16"], ["garage/2 TxProfile 47 16"]),
    "myenergi": (zappi, ["e-1-charge_mode=Stopped"], ["e-1-charge_mode=Fast"], ["e-1-charge_mode=Eco+"]),
    "wallbox": (wallbox, ["pause_resume=False"], ["pause_resume=True"], []),
    "openevse": (openevse, ["override_state=disabled"], ["override_state=active"], ["override_state=auto"]),
    "tesla_fleet": (tesla, *TESLA),
    "teslemetry": (lambda: tesla("teslemetry"), *TESLA),
    "renault": (renault, ["stop_charge=pressed"], ["start_charge=pressed"], []),
}

LEVEL = (20, "%")
SELF_USE = "Maximize Self Consumption"
SIGEN_MODE = "select:~e_sigen_plant_remote_ems_control_mode"


def huawei():
    return StandIn(
        "huawei_solar",
        {
            "sensor:storage_state_of_capacity": LEVEL,
            "sensor:storage_rated_capacity": (15000, "Wh"),
            "number:storage_maximum_charging_power": (5000, "W", 0, 5000),
            "number:storage_maximum_discharging_power": (3000, "W", 0, 5000),
            "switch:storage_charge_from_grid_function": True,
        },
        ["forcible_charge", "forcible_discharge", "stop_forcible_charge"],
    )


def solaredge():
    def react(box):
        locked = box["select:~s_storage_control_mode"] != "Remote Control"
        command = box["select:~s_storage_command_mode"]
        box["select:~s_storage_command_mode"] = GONE if locked else SELF_USE if command is GONE else command

    return StandIn(
        "solaredge_modbus_multi",
        {
            "sensor:~s_B1_battery_soe": LEVEL,
            "select:~s_storage_control_mode": (SELF_USE, "Remote Control", "Time of Use"),
            "select:~s_storage_command_mode": (
                SELF_USE,
                "Charge from Solar Power",
                "Charge from Solar Power and Grid",
                "Discharge to Maximize Export",
            ),
        },
        react=react,
    )


def solax():
    return StandIn(
        "solax_modbus",
        {
            "sensor:~X_remaining_battery_capacity": (2, "kWh"),
            "sensor:~X_battery_capacity": LEVEL,
            "select:~X_remotecontrol_power_control": ("Disabled", "Enabled Battery Control", "Enabled No Discharge"),
            "number:~X_remotecontrol_active_power": (0, "W", -30000, 30000, 100),
            "number:~X_remotecontrol_autorepeat_duration": (0, "s", 0, 172800),
            "button:~X_remotecontrol_trigger": None,
        },
    )


def powerwall(domain="tesla_fleet"):
    return StandIn(
        domain,
        {
            "sensor:percentage_charged": LEVEL,
            "number:backup_reserve_percent": (15, "%", 0, 100),
            "select:default_real_mode": ("self_consumption", "autonomous", "backup"),
        },
    )


def givenergy():
    return StandIn(
        "givenergy_local",
        {
            "sensor:~g_battery_percent": LEVEL,
            "number:~g_battery_charge_limit": (2600, "W", 0, 2600),
            "number:~g_battery_discharge_limit": (2600, "W", 0, 2600),
        },
        ["enable_timed_charge", "disable_timed_charge"],
    )


def sigen():
    return StandIn(
        "sigen",
        {
            "sensor:~e_sigen_plant_ess_soc": LEVEL,
            "switch:~e_sigen_plant_remote_ems_enable": False,
            SIGEN_MODE: (
                "Maximum Self Consumption",
                "Standby",
                "Command Charging (Grid First)",
                "Command Discharging (ESS First)",
            ),
            "number:~e_sigen_plant_ess_max_charging_limit": (12, "kW", 0, 100, 0.001),
            "number:~e_sigen_plant_ess_max_discharging_limit": (12, "kW", 0, 100, 0.001),
        },
    )


def fronius():
    return StandIn(
        "fronius",
        {
            "sensor:state_of_charge": LEVEL,
            "number:battery_discharge_power_limit": (100, "%", 0, 100),
            "switch:battery_discharge_power_limit_enabled": False,
        },
    )


def goodwe():
    return StandIn(
        "goodwe",
        {
            "sensor:~goodwe-battery_soc-1": LEVEL,
            "select:operation_mode": ("general", "off_grid"),
            "number:battery_discharge_depth": (90, "%", 0, 99),
        },
    )


def enphase():
    return StandIn(
        "enphase_envoy",
        {
            "sensor:~1_battery_level": LEVEL,
            "select:storage_mode": ("self_consumption", "backup", "savings"),
            "number:reserve_soc": (10, "%", 0, 100),
        },
    )


def marstek():
    power = (0, "W", 0, 2500, 50)
    return StandIn(
        "marstek_modbus",
        {
            "sensor:battery_soc": LEVEL,
            "switch:rs485_control_mode": False,
            "select:force_mode": ("standby", "charge", "discharge"),
            "select:user_work_mode": ("anti_feed", "manual"),
            "number:set_charge_power": power,
            "number:set_discharge_power": power,
        },
    )


def zendure():
    return StandIn(
        "zendure_ha",
        {
            "sensor:global_soc": LEVEL,
            "sensor:available_kwh": (1, "kWh"),
            "sensor:total_kwh": (8, "kWh"),
            "select:operation": ("smart", "manual", "smart_charging", "off"),
            "number:manual_power": (0, "W", -12000, 12000),
        },
    )


def homewizard():
    return StandIn(
        "homewizard", {"sensor:state_of_charge_pct": LEVEL, "select:battery_group_mode": ("zero", "to_full", "standby")}
    )


def anker():
    def react(box):
        box["switch:preset_backup_option"] |= last(box).startswith("modify")

    return StandIn(
        "anker_solix",
        {"sensor:state_of_charge": LEVEL, "switch:preset_backup_option": False},
        ["modify_solix_backup_charge"],
        react,
    )


POWERWALL = (["backup_reserve_percent=20"], ["backup_reserve_percent=100"], ["backup_reserve_percent=15"])
# How each is built, and what it is told to hold, then to charge, and then when it is handed back.
BATTERIES = {
    "huawei_solar": (
        huawei,
        ["storage_maximum_discharging_power=0", "stop_forcible_charge"],
        ["storage_maximum_discharging_power=3000", "forcible_charge 5000 60"],
        ["stop_forcible_charge"],
    ),
    "solaredge_modbus_multi": (
        solaredge,
        ["s_storage_control_mode=Remote Control", "s_storage_command_mode=Charge from Solar Power"],
        ["s_storage_command_mode=Charge from Solar Power and Grid"],
        [f"s_storage_command_mode={SELF_USE}", f"s_storage_control_mode={SELF_USE}"],
    ),
    "solax_modbus": (
        solax,
        [
            "X_remotecontrol_power_control=Enabled No Discharge",
            "X_remotecontrol_autorepeat_duration=3600",
            "X_remotecontrol_trigger=pressed",
        ],
        [
            "X_remotecontrol_power_control=Enabled Battery Control",
            "X_remotecontrol_active_power=5000",
            "X_remotecontrol_trigger=pressed",
        ],
        ["X_remotecontrol_power_control=Disabled", "X_remotecontrol_trigger=pressed"],
    ),
    "tesla_fleet": (powerwall, *POWERWALL),
    "teslemetry": (lambda: powerwall("teslemetry"), *POWERWALL),
    "givenergy_local": (
        givenergy,
        ["g_battery_discharge_limit=0", "disable_timed_charge"],
        ["g_battery_discharge_limit=2600", "enable_timed_charge 02:00:00 03:00:00 100"],
        ["disable_timed_charge"],
    ),
    "sigen": (
        sigen,
        ["e_sigen_plant_remote_ems_enable=True", "e_sigen_plant_remote_ems_control_mode=Standby"],
        [
            "e_sigen_plant_ess_max_charging_limit=5",
            "e_sigen_plant_remote_ems_control_mode=Command Charging (Grid First)",
        ],
        [
            "e_sigen_plant_ess_max_charging_limit=12",
            "e_sigen_plant_remote_ems_control_mode=Maximum Self Consumption",
            "e_sigen_plant_remote_ems_enable=False",
        ],
    ),
    "fronius": (
        fronius,
        ["battery_discharge_power_limit=0", "battery_discharge_power_limit_enabled=True"],
        [],
        ["battery_discharge_power_limit=100", "battery_discharge_power_limit_enabled=False"],
    ),
    "goodwe": (goodwe, ["battery_discharge_depth=80"], [], ["battery_discharge_depth=90"]),
    "enphase_envoy": (
        enphase,
        ["reserve_soc=20"],
        ["storage_mode=backup"],
        ["storage_mode=self_consumption", "reserve_soc=10"],
    ),
    "marstek_modbus": (
        marstek,
        ["rs485_control_mode=True", "force_mode=standby"],
        ["set_charge_power=2500", "force_mode=charge"],
        ["rs485_control_mode=False", "user_work_mode=anti_feed"],
    ),
    "zendure_ha": (
        zendure,
        ["operation=smart_charging"],
        ["manual_power=-4000", "operation=manual"],
        ["operation=smart", "manual_power=0"],
    ),
    "homewizard": (
        homewizard,
        ["battery_group_mode=standby"],
        ["battery_group_mode=to_full"],
        ["battery_group_mode=zero"],
    ),
    "anker_solix": (
        anker,
        [],
        ["modify_solix_backup_charge True 2027-01-12 02:00:00 2027-01-12 03:00:00"],
        ["preset_backup_option=False"],
    ),
}


def home_connect():
    entities = {
        "binary_sensor:remote_start": True,
        "binary_sensor:remote_control": True,
        "switch:power": True,
        "sensor:operation_state": "ready",
        "sensor:program_finish_time": GONE,
    }
    return StandIn("home_connect", entities, ["start_selected_program"])


def smartthings():
    return StandIn(
        "smartthings",
        {
            "select:operating_state": ("stop", "run", "pause"),
            "binary_sensor:remote_control": True,
            "sensor:dryer_machine_state": "stop",
        },
    )


def lg_thinq():
    return StandIn(
        "lg_thinq",
        {
            "select:operation_mode": (None, "start", "stop"),
            "binary_sensor:remote_control_enabled": True,
            "sensor:current_state": "initial",
        },
    )


# How each is built and started, and its status while it runs and afterwards.
APPLIANCES = {
    "home_connect": (home_connect, "start_selected_program", "sensor:operation_state", "run", "finished"),
    "smartthings": (smartthings, "operating_state=run", "sensor:dryer_machine_state", "run", "stop"),
    "lg_thinq": (lg_thinq, "operation_mode=start", "sensor:current_state", "rinsing", "end"),
}
