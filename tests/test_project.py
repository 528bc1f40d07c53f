"""The project's files agree with each other."""

import ast
import json
import re

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import validate_selector
import pytest
import yaml

from custom_components.lp50xx import services
from custom_components.lp50xx.driver import errors
from custom_components.lp50xx.driver.chips import MODELS
from custom_components.lp50xx.driver.chips.options import Choice
from custom_components.lp50xx.driver.render.effects import EFFECTS
from custom_components.lp50xx.driver.virtual.models import VirtualChain, VirtualLp55281
from custom_components.lp50xx.model.colors import Whites

from .common import BANK, ROOT, SOURCE, TEXTS

ICONS = json.loads((SOURCE / "icons.json").read_text())
MANIFEST = json.loads((SOURCE / "manifest.json").read_text())
ACTIONS = yaml.safe_load((SOURCE / "services.yaml").read_text())
TREES = {path: ast.parse(path.read_text()) for path in SOURCE.rglob("*.py")}
NODES = [node for tree in TREES.values() for node in ast.walk(tree)]
LITERALS = {node.value for node in NODES if isinstance(node, ast.Constant)}
DRIVER_ERRORS = {each.key for each in vars(errors).values() if hasattr(each, "key")}
FLOWS = {"config": TEXTS["config"], "options": TEXTS["options"], **TEXTS["config_subentries"]}
FIX_FLOWS = [issue["fix_flow"] for issue in TEXTS["issues"].values() if "fix_flow" in issue]


def arguments(function, position):
    """Return the literals that the source passes to a function at a position."""
    return {
        node.args[position].value
        for node in NODES
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(function)
    }


def test_every_exception_and_repair_is_defined_and_used():
    assert set(TEXTS["exceptions"]) == arguments("refusal", 0) | DRIVER_ERRORS | {
        "not_our_light",
        "cannot_save",
    }
    assert set(TEXTS["issues"]) <= LITERALS


def test_every_form_error_and_abort_is_defined_and_used():
    defined = {key for flow in (*FLOWS.values(), *FIX_FLOWS) for key in flow.get("error", ())}
    assert defined - DRIVER_ERRORS == arguments("FieldError", 1)
    reasons = {
        node.value.value for node in NODES if isinstance(node, ast.keyword) and node.arg == "reason"
    }
    assert {key for flow in FLOWS.values() for key in flow["abort"]} == reasons | arguments(
        "AbortFlow", 0
    )


@pytest.mark.parametrize(
    ("flow", "file"),
    [
        ("config", "config_flow.py"),
        ("options", "flows/options.py"),
        ("chip", "flows/chip.py"),
        ("group", "flows/group.py"),
    ],
)
def test_every_step_and_field_is_defined_and_used(flow, file):
    steps = set(re.findall(r"def async_step_(\w+)", (SOURCE / file).read_text()))
    assert set(FLOWS[flow]["step"]) == steps - ({"reconfigure"} if flow == "group" else set())
    from_core = {"model", "address", "name", "offset"}
    made = {*(f"module_{n}" for n in range(12)), "white_red", "white_green", "white_blue"}
    made |= set(Whites._fields)
    for step in FLOWS[flow]["step"].values():
        assert set(step.get("data", ())) == set(step.get("data_description", ()))
        assert set(step.get("data", ())) <= LITERALS | from_core | made


def test_every_option_of_every_model_has_its_texts():
    assert set(TEXTS["selector"]["model"]["options"]) == {*MODELS, "skip"}
    assert set(TEXTS["selector"]) <= LITERALS | {"model"}
    drivers = {model.driver for model in MODELS.values()}
    own = {option for driver in drivers for option in driver.options}
    shared = {
        option
        for driver in drivers
        for options in driver.bus_options.values()
        for option in options
    }
    assert {option.key for option in own} == set(FLOWS["chip"]["step"]["electrical"]["data"])
    assert {option.key for option in shared} == set(FLOWS["options"]["step"]["init"]["data"])
    for option in own | shared:
        if isinstance(option, Choice):
            assert tuple(TEXTS["selector"][option.key]["options"]) == option.choices


async def test_every_entity_text_and_icon_is_defined_and_used(home, hass, kernel, entry):
    await home.add(bus=kernel.i2c(VirtualLp55281(0x4C), number=2).path, model="lp55281")
    await home.add(bus=kernel.spi(VirtualChain(1).transfer).path)
    await home.rewire(entry, "modules", module_0="single")
    await home.rewire(entry, "electrical", iref_resistor=10)
    await home.add_group(entry, name="Ring", leds=[BANK], satellite="assist_satellite.hall")
    await (await home.subflow(entry, "indicator")).finish(source=BANK, light=BANK)
    entities = [each for each in er.async_get(hass).entities.values() if each.translation_key]

    def keys(table):
        return {(domain, key) for domain in table for key in table[domain]}

    assert keys(TEXTS["entity"]) == {(each.domain, each.translation_key) for each in entities}
    assert keys(ICONS["entity"]) == {
        (each.domain, each.translation_key)
        for each in entities
        if each.original_device_class in (None, "enum")
    }
    for each in entities:
        texts, capabilities = (
            TEXTS["entity"][each.domain][each.translation_key],
            each.capabilities or {},
        )
        assert set(capabilities.get("options", ())) == set(texts.get("state", ()))
        if effects := capabilities.get("effect_list"):
            assert {*effects, *EFFECTS} == set(texts["state_attributes"]["effect"]["state"]) - {
                "mixed"
            }


async def test_every_action_field_is_defined_and_used(hass, entry):
    names = set(hass.services.async_services_for_domain("lp50xx"))
    assert names == set(ACTIONS) == set(TEXTS["services"]) == set(ICONS["services"])
    for name, action in ACTIONS.items():
        accepted = {str(key) for key in services.ACTIONS.get(name, (None, {}))[1]}
        fields = dict(action.get("fields", {}))
        for section in TEXTS["services"][name].get("sections", ()):
            fields |= fields.pop(section)["fields"]
        assert accepted == set(fields) == set(TEXTS["services"][name].get("fields", ()))
        assert all(validate_selector(field["selector"]) for field in fields.values())
    listed = ACTIONS["play_effect"]["fields"]["effect"]["selector"]["select"]["options"]
    assert set(listed) == set(TEXTS["selector"]["effect"]["options"]) == {"off", *EFFECTS}


def test_requirements_and_the_quality_scale():
    assert set(MANIFEST["requirements"]) <= set(
        (ROOT / "requirements_test.txt").read_text().split()
    )
    assert list(MANIFEST)[2:] == sorted(list(MANIFEST)[2:])
    assert "quality_scale" not in MANIFEST
    for rule in yaml.safe_load((SOURCE / "quality_scale.yaml").read_text())["rules"].values():
        assert rule == "done" or (rule["status"] in ("done", "exempt") and rule["comment"])


def test_the_docs_link_to_what_exists_and_show_every_effect():
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / link).exists(), (page, link)
    assert all(f"effects/{name}.png" in (ROOT / "docs/effects.md").read_text() for name in EFFECTS)
    assert all(
        f"docs/{page.name}" in (ROOT / "README.md").read_text()
        for page in (ROOT / "docs").glob("*.md")
    )


def test_imports_point_the_way_that_the_architecture_says():
    table = re.findall(
        r"^\| \d+ \| (.*?) \|", (ROOT / "docs/architecture.md").read_text(), re.MULTILINE
    )
    layers = {name: rank for rank, row in enumerate(table) for name in re.findall(r"`(.*?)`", row)}

    def layer(parts):
        name = "/".join(parts[:2] if parts[0] == "driver" else parts[:1])
        return layers[name]

    for path, tree in TREES.items():
        parts = path.relative_to(SOURCE).with_suffix("").parts
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level:
                package = [*parts[: -node.level], *(node.module.split(".") if node.module else ())]
                for name in node.names:
                    assert layer([*package, name.name]) >= layer(parts), (path, ast.unparse(node))
            elif isinstance(node, ast.Import | ast.ImportFrom) and parts[0] == "driver":
                assert "homeassistant" not in ast.unparse(node), path


def test_no_platform_names_a_model():
    for path, tree in TREES.items():
        if not {"chips", "virtual"} & set(path.parts):
            compared = [
                ast.unparse(node)
                for node in ast.walk(tree)
                if isinstance(node, ast.Compare | ast.ImportFrom)
            ]
            assert not [
                each for each in compared if re.search(r"lp5\d{3}|tlc5952|chips\.lp50xx", each)
            ], path
