"""What the tests share: a user's hands, and an eye on the LEDs."""

import asyncio
from contextlib import contextmanager
from copy import deepcopy
from datetime import UTC, datetime, timedelta
import json
from pathlib import Path
import re
from unittest.mock import patch

from homeassistant.config_entries import SOURCE_RECONFIGURE, SOURCE_USER
from homeassistant.core import Context, CoreState, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import (
    config_validation as cv,
    entity_registry as er,
    issue_registry as ir,
)
from homeassistant.helpers.script import Script
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from hypothesis import HealthCheck, settings, strategies as st
import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from tools import home as flows

ROOT = Path(__file__).parent.parent
SOURCE = ROOT / "custom_components/lp50xx"
TEXTS = json.loads((SOURCE / "translations/en.json").read_text())

RED, GREEN, BLUE = (1, 0, 0), (0, 1, 0), (0, 0, 1)
WHITE, DARK = (1, 1, 1), (0, 0, 0)
BANK, OTHER_BANK = "light.lp5024_0x28_bank", "light.lp5024_0x29_bank"
LEDS = [f"light.lp5024_0x28_led_{module}" for module in range(8)]
OTHER_LEDS = [f"light.lp5024_0x29_led_{module}" for module in range(8)]

ANYTHING = st.recursive(
    st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(max_size=8)),
    lambda inner: st.lists(inner, max_size=5) | st.dictionaries(st.text(max_size=8), inner),
    max_leaves=8,
)
"""What JSON can hold, and the numbers that only YAML can."""
QUICK = settings(
    max_examples=200,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


@st.composite
def spoiled_copies(draw, data):
    """Draw a copy of some JSON, with anything at all in one of its places."""

    def places(value):
        for key in value if isinstance(value, dict) else range(min(len(value), 3)):
            yield value, key
            if isinstance(value[key], dict | list):
                yield from places(value[key])

    found = list(places(copy := deepcopy(data)))
    parent, key = found[draw(st.integers(0, len(found) - 1))]
    parent[key] = draw(ANYTHING)
    return copy


async def until(condition, seconds=20):
    """Wait for the bus's thread. The limit only ends a test that has failed."""
    async with asyncio.timeout(seconds):
        while not condition():
            await asyncio.sleep(0.005)


async def checks_pass(bus, count=6):
    """Let the bus see some more messages, which at rest are health checks."""
    wanted = bus.attempts + count
    await until(lambda: bus.attempts >= wanted)


def assert_explained(text, placeholders):
    assert set(re.findall(r"{(\w+)}", text)) <= set(placeholders or ()), text


def repairs(hass):
    """Return the open repairs, once each is found to have its texts."""
    issues = [issue for issue in ir.async_get(hass).issues.values() if issue.domain == "lp50xx"]
    for issue in issues:
        assert_explained(
            str(list(TEXTS["issues"][issue.translation_key].values())),
            issue.translation_placeholders,
        )
    return [issue.translation_key for issue in issues]


@contextmanager
def fails(key):
    """Expect a translated error."""
    with pytest.raises(HomeAssistantError) as caught:
        yield caught
    assert caught.value.translation_key == key
    assert_explained(TEXTS["exceptions"][key]["message"], caught.value.translation_placeholders)


def step(action, entity_id, **data):
    """Return one step of a script."""
    return {"action": action, "target": {"entity_id": entity_id}, "data": data}


class Eye:
    """Sees a chip's LEDs after every byte from now on."""

    def __init__(self, bus, chip):
        self._bus, self._chip, self._since = bus, chip, len(bus.log)
        self.instants = [chip.leds()]
        bus.on_byte = lambda: self.instants.append(chip.leds())

    @property
    def writes(self):
        return [
            each for each in self._bus.writes(self._since) if each.address == self._chip.address
        ]

    @property
    def bits(self):
        return sum(write.bits for write in self.writes)

    def seen(self, module):
        return {instant[module] for instant in list(self.instants)}

    @property
    def stray(self):
        return stray([[duty for led in instant for duty in led] for instant in self.instants])


def duty(brightness):
    """Return the duty of a full primary at a brightness, by CIE 1976."""
    lightness = brightness / 2.55
    return ((lightness + 16) / 116) ** 3 if lightness > 8 else lightness / 903.3


def stray(instants):
    """Return how far any output rose above both its first and its last level."""
    return max(max(levels) - max(levels[0], levels[-1]) for levels in zip(*instants, strict=True))


class Flow:
    """A flow manager that also checks that whatever a step shows has its texts."""

    def __init__(self, manager, texts):
        self.manager, self._texts = manager, texts

    async def start(self, handler, **context):
        options = (
            {"context": {"source": SOURCE_USER} | context}
            if self._texts is not TEXTS["options"]
            else {}
        )
        self.step = self._checked(await self.manager.async_init(handler, **options))
        return self

    async def async_configure(self, flow_id, user_input):
        self.step = self._checked(await self.manager.async_configure(flow_id, user_input))
        return self.step

    async def submit(self, **user_input):
        await self.async_configure(self.step["flow_id"], user_input)
        await self.manager.hass.async_block_till_done()
        return self.step

    async def finish(self, **answers):
        await flows.walk(self, self.step, **answers)
        await self.manager.hass.async_block_till_done()
        return self.step

    def field(self, name):
        return next(key for key in self.step["data_schema"].schema if key == name)

    def _checked(self, step):
        placeholders = step.get("description_placeholders")
        if step["type"] == "abort":
            assert_explained(self._texts["abort"][step["reason"]], placeholders)
        elif step["type"] == "menu":
            assert set(step["menu_options"]) <= set(
                self._texts["step"][step["step_id"]]["menu_options"]
            )
        elif step["type"] == "form":
            texts = self._texts["step"][step["step_id"]]
            assert_explained(texts["title"] + texts["description"], placeholders)
            for error in (step["errors"] or {}).values():
                assert_explained(self._texts["error"][error], placeholders)
            for field, selector in (
                step["data_schema"].schema.items() if step["data_schema"] else ()
            ):
                assert field in texts["data"] and field in texts["data_description"]
                if key := selector.config.get("translation_key"):
                    part = "fields" if "fields" in selector.config else "options"
                    assert set(selector.config[part]) <= set(TEXTS["selector"][key][part])
        return step


class Home:
    """Home Assistant as a user and their automations meet it."""

    def __init__(self, hass):
        self.hass = hass

    async def load(self, *domains):
        """Set up some of Home Assistant's own integrations, and wait for their actions."""
        for domain in domains:
            assert await async_setup_component(self.hass, domain, {})
        await self.hass.async_block_till_done()

    async def flow(self, **context):
        return await Flow(self.hass.config_entries.flow, TEXTS["config"]).start("lp50xx", **context)

    async def subflow(self, entry, kind, subentry=None):
        flow = Flow(self.hass.config_entries.subentries, TEXTS["config_subentries"][kind])
        context = (
            {"source": SOURCE_RECONFIGURE, "subentry_id": subentry.subentry_id} if subentry else {}
        )
        return await flow.start((entry.entry_id, kind), **context)

    async def options(self, entry):
        return await Flow(self.hass.config_entries.options, TEXTS["options"]).start(entry.entry_id)

    async def add(self, **answers):
        step = await (await self.flow()).finish(**answers)
        assert step["type"] == "create_entry", step
        return step["result"]

    async def add_group(self, entry, **answers):
        step = await (await self.subflow(entry, "group")).submit(**answers)
        assert step["type"] == "create_entry", step

    async def chip_form(self, entry, form, index=0):
        flow = await self.subflow(entry, "chip", entry.get_subentries_of_type("chip")[index])
        await flow.submit(next_step_id=form)
        return flow

    async def rewire(self, entry, form, index=0, **answers):
        step = await (await self.chip_form(entry, form, index)).submit(**answers)
        assert step.get("reason") == "reconfigure_successful", step

    async def helper(self, name, members):
        """Make one of Home Assistant's own light groups."""
        flow = self.hass.config_entries.flow
        step = await flow.async_init("group", context={"source": SOURCE_USER})
        await flow.async_configure(step["flow_id"], {"next_step_id": "light"})
        answers = {"name": name, "entities": members, "hide_members": False}
        await flow.async_configure(step["flow_id"], answers)
        await self.hass.async_block_till_done()
        return f"light.{name}"

    def device_of(self, entity_id):
        return er.async_get(self.hass).async_get(entity_id).device_id

    async def reload(self, entry):
        assert await self.hass.config_entries.async_reload(entry.entry_id)
        await self.hass.async_block_till_done()

    async def shut_down(self, entry):
        self.hass.set_state(CoreState.stopping)
        await self.hass.config_entries.async_unload(entry.entry_id)
        self.hass.bus.async_fire("homeassistant_final_write")
        await self.hass.async_block_till_done()

    async def start_up(self, entry, later=0):
        """Start again, with the wall clock some seconds further on, or back."""
        self.hass.set_state(CoreState.not_running)
        with patch.object(dt_util, "utcnow", lambda: datetime.now(UTC) + timedelta(seconds=later)):
            await self.reload(entry)
        self.hass.set_state(CoreState.running)

    async def enable_all(self, entry):
        registry = er.async_get(self.hass)
        for entity in er.async_entries_for_config_entry(registry, entry.entry_id):
            registry.async_update_entity(entity.entity_id, disabled_by=None)
        await self.skip(31)  # Home Assistant reloads half a minute later

    async def skip(self, seconds):
        async_fire_time_changed(self.hass, dt_util.utcnow() + timedelta(seconds=seconds))
        await self.hass.async_block_till_done()

    async def call(self, action, entity_id=None, *, response=False, context=None, **data):
        data |= {"entity_id": entity_id} if entity_id else {}
        return await self.hass.services.async_call(
            *action.split("."), data, blocking=True, context=context, return_response=response
        )

    async def run(self, *steps, during_an_event=False):
        """Run steps as an automation does, with one context, and perhaps from its trigger."""
        script = Script(self.hass, cv.SCRIPT_SCHEMA(list(steps)), "test", "script")
        runs = []

        @callback
        def start(_event=None):
            runs.append(self.hass.async_create_task(script.async_run({}, Context())))

        if during_an_event:
            self.hass.bus.async_listen_once("trigger", start)
            self.hass.bus.async_fire("trigger")
        else:
            start()
        await runs[0]

    async def on(self, entity_id, color=None, **data):
        await self.call(
            "light.turn_on", entity_id, **({"color_name": color} if color else {}), **data
        )

    async def off(self, entity_id, **data):
        await self.call("light.turn_off", entity_id, **data)

    async def set(self, entity_id, value):
        domain = entity_id.partition(".")[0]
        if domain == "switch":
            await self.call("switch.turn_on" if value else "switch.turn_off", entity_id)
        elif domain == "select":
            await self.call("select.select_option", entity_id, option=value)
        else:
            await self.call("number.set_value", entity_id, value=value)

    def state(self, entity_id):
        return state.state if (state := self.hass.states.get(entity_id)) else None

    def attribute(self, entity_id, name):
        return self.hass.states.get(entity_id).attributes.get(name)
