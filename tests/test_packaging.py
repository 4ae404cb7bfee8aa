"""The main rules of hassfest and HACS, neither of which can be installed."""

import ast
from importlib.metadata import requires
import json
from pathlib import Path
import re
from string import Formatter
import subprocess
import sys
import tomllib
from zipfile import ZipFile

from awesomeversion import AwesomeVersion
from homeassistant.const import Platform, __version__
from homeassistant.helpers.selector import validate_selector
from homeassistant.setup import async_setup_component
from homeassistant.util.yaml import load_yaml_dict
from packaging.requirements import Requirement
from PIL import Image
import pytest

from custom_components import antwatt
from custom_components.antwatt.trigger import KINDS

ROOT = Path(__file__).parent.parent
INTEGRATION = ROOT / "custom_components/antwatt"
TRANSLATIONS = sorted((INTEGRATION / "translations").glob("*.json"))

NEED_NO_DECLARING = {*Platform, "automation", "homeassistant", "persistent_notification", "script", "websocket_api"}

# Where a text may stand in a translation file. A star is any one key.
STEP = r"step\.*\.(title|description|submit|(data|data_description|menu_options|menu_option_descriptions)\.*)"
SECTION = r"step\.*\.sections\.*\.(name|description|(data|data_description)\.*)"
FLOW = rf"({STEP}|{SECTION}|flow_title|(abort|create_entry|error|initiate_flow|progress)\.*)"
PLACES = (
    r"title",
    rf"(config|options)\.{FLOW}",
    rf"config_subentries\.*\.(entry_type|{FLOW})",
    r"device\.*\.name",
    r"entity\.*\.*\.(name|unit_of_measurement|state\.*|state_attributes\.*\.(name|state\.*))",
    r"exceptions\.*\.message",
    rf"issues\.*\.(title|description|fix_flow\.{FLOW})",
    r"selector\.*\.((choices|options|unit_of_measurement)\.*|fields\.*(\.name|\.description)?)",
    r"(conditions|services|triggers)\.*\.((fields|sections)\.*\.)?(name|description|example)",
    r"common\.*",
)
PLACE = re.compile("|".join(PLACES).replace("*", r"[a-z0-9]+([_-][a-z0-9]+)*"))


def read(name):
    return json.loads((INTEGRATION / name).read_text())


def leaves(tree, path=""):
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from leaves(value, f"{path}{key}.")
        else:
            yield f"{path}{key}", value


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def fields_of(action):
    for name, field in action.get("fields", {}).items():
        yield from fields_of(field) if "fields" in field else [(name, field)]


def test_the_manifest_has_the_required_keys_in_order():
    manifest = read("manifest.json")
    keys = list(manifest)
    assert keys == ["domain", "name", *sorted(keys[2:])]
    assert {"codeowners", "documentation", "iot_class", "issue_tracker", "version"} <= set(keys)
    assert manifest["domain"] == INTEGRATION.name
    assert manifest["documentation"].startswith("https://")
    assert manifest["config_flow"] == (INTEGRATION / "config_flow.py").exists()


def test_the_manifest_and_the_project_have_one_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert read("manifest.json")["version"] == project["version"]


def test_the_manifest_requires_nothing_that_home_assistant_depends_on():
    own = {Requirement(line).name.lower() for line in read("manifest.json")["requirements"]}
    assert not own & {Requirement(line).name.lower() for line in requires("homeassistant")}


def test_every_imported_component_is_declared():
    manifest = read("manifest.json")
    declared = {*manifest.get("dependencies", []), *manifest.get("after_dependencies", [])}
    own_platforms = {path.stem for path in INTEGRATION.iterdir()}
    imported = {
        name.split(".")[2]
        for path in INTEGRATION.rglob("*.py")
        for name in imports(path)
        if name.startswith("homeassistant.components.")
    }
    assert imported
    assert imported - declared - own_platforms - NEED_NO_DECLARING == set()


def test_the_integration_imports_nothing_else_from_this_repository():
    imported = {name.split(".")[0] for path in INTEGRATION.rglob("*.py") for name in imports(path)}
    assert not imported & {"benchmarks", "custom_components", "demo", "tests"}


def test_the_project_declares_all_that_the_integration_imports():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    imported = {name.split(".")[0] for path in INTEGRATION.rglob("*.py") for name in imports(path)}
    # Only the type checker imports probatio.
    assert imported - sys.stdlib_module_names - {"probatio"} == {
        Requirement(each).name for each in project["dependencies"]
    }


def test_the_wheel_holds_the_folder_as_a_package_that_installs_itself(tmp_path):
    build = [sys.executable, "-m", "uv", "build", "--quiet", "--wheel", "--offline", "--python", sys.executable]
    subprocess.run([*build, "--out-dir", tmp_path, ROOT], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    ZipFile(wheel).extractall(site := tmp_path / "site")
    assert sorted(path.name for path in site.iterdir()) == [
        "antwatt",
        f"antwatt-{read('manifest.json')['version']}.dist-info",
    ]

    (tmp_path / "configuration.yaml").touch()
    subprocess.run([sys.executable, "-m", "antwatt", "install", tmp_path], cwd=site, check=True)

    def files(folder):
        return {path.relative_to(folder) for path in folder.rglob("*.*") if "__pycache__" not in path.parts}

    assert files(tmp_path / "custom_components/antwatt") == files(INTEGRATION)


def test_yaml_configuration_has_a_schema():
    assert antwatt.CONFIG_SCHEMA({}) == {}


@pytest.mark.parametrize("path", TRANSLATIONS, ids=lambda path: path.stem)
def test_translations_have_only_known_keys_and_plain_text(path):
    for key, text in leaves(read(path)):
        assert PLACE.fullmatch(key), key
        assert text == text.strip() != "", key
        assert not re.search(r"://|www\.|<[a-zA-Z/].*>|\[%key|'{\w+}'", text), key
        assert all(name.isidentifier() for _, name, _, _ in Formatter().parse(text) if name is not None), key


def test_every_line_of_help_belongs_to_a_labelled_field():
    keys = {key for key, _ in leaves(read("translations/en.json"))}
    assert {key.replace(".data_description.", ".data.") for key in keys} - keys == set()


def test_every_kind_of_device_has_a_name_and_a_button_that_adds_it():
    for kind, texts in read("translations/en.json")["config_subentries"].items():
        assert texts["entry_type"], kind
        assert texts["initiate_flow"]["user"], kind


def test_a_repair_has_a_description_or_a_fix_but_not_both():
    for name, issue in read("translations/en.json").get("issues", {}).items():
        assert set(issue) in ({"title", "description"}, {"title", "fix_flow"}), name


async def test_every_action_is_described_translated_and_has_an_icon(recorder_mock, hass, enable_custom_integrations):
    assert await async_setup_component(hass, "antwatt", {})
    actions = await hass.async_add_executor_job(load_yaml_dict, INTEGRATION / "services.yaml")
    texts = (await hass.async_add_executor_job(read, "translations/en.json"))["services"]
    icons = (await hass.async_add_executor_job(read, "icons.json"))["services"]

    assert set(hass.services.async_services_for_domain("antwatt")) == set(actions) == set(texts) == set(icons)
    for name, action in actions.items():
        fields = dict(fields_of(action or {}))
        assert set(fields) == set(texts[name].get("fields", {})), name
        for text in (texts[name], *texts[name].get("fields", {}).values()):
            assert {"name", "description"} <= set(text), name
        for field in fields.values():
            validate_selector(field["selector"])


def test_every_trigger_is_described_translated_and_has_an_icon():
    described = {name for name in load_yaml_dict(INTEGRATION / "triggers.yaml") if name[0] != "."}
    assert (
        set(KINDS) == described == set(read("translations/en.json")["triggers"]) == set(read("icons.json")["triggers"])
    )


def test_every_icon_is_a_material_design_icon():
    assert [key for key, icon in leaves(read("icons.json")) if not re.fullmatch("mdi:[a-z0-9-]+", icon)] == []


def test_no_state_repeats_the_default_icon():
    entities = [each for platform in read("icons.json")["entity"].values() for each in platform.values()]
    with_states = [each for each in entities if "state" in each]
    assert with_states
    assert [each for each in with_states if each.get("default") in each["state"].values()] == []


def test_hacs_finds_one_integration_for_a_supported_home_assistant():
    hacs = json.loads((ROOT / "hacs.json").read_text())
    assert set(hacs) == {"name", "homeassistant", "zip_release", "filename", "hide_default_branch"}
    assert hacs["name"] == read("manifest.json")["name"]
    assert AwesomeVersion(hacs["homeassistant"]) <= __version__
    assert [path for path in INTEGRATION.parent.iterdir() if path.name[0] != "."] == [INTEGRATION]


@pytest.mark.parametrize(("name", "pixels"), [("icon.png", 256), ("icon@2x.png", 512)])
def test_the_brand_icon_has_the_size_that_home_assistant_expects(name, pixels):
    with Image.open(INTEGRATION / "brand" / name) as icon:
        assert (icon.format, icon.size) == ("PNG", (pixels, pixels))


def test_every_requirement_is_pinned_and_names_no_address():
    def parse(name):
        return [Requirement(line) for line in (ROOT / name).read_text().splitlines() if line and line[0] != "#"]

    pins = {pin.name: str(pin.specifier) for pin in parse("requirements.txt")}
    assert [name for name, pin in pins.items() if not pin.startswith("==")] == []
    for wanted in parse("requirements.in"):
        assert pins[wanted.name.lower()].removeprefix("==") in wanted.specifier, wanted
