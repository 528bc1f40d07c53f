"""Tools for LLM agents: effects, pictures and notifications on exposed lights."""

from collections.abc import Mapping
from typing import Any, override

from homeassistant.components.light import ATTR_BRIGHTNESS_PCT, ATTR_EFFECT, EFFECT_OFF
from homeassistant.components.llm import LLMTools
from homeassistant.const import ATTR_ENTITY_ID, ATTR_ID, ATTR_NAME
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers import area_registry as ar, config_validation as cv, intent, llm
from homeassistant.util.json import JsonObjectType
import probatio

from .assist.catalog import Exposed, async_exposed_lights, async_places
from .assist.control import async_available, async_next_effect, async_stop_effects
from .calls.values import PERCENT, find_effect, is_built_in, number_in
from .const import DOMAIN
from .driver.render.effects import EFFECTS
from .driver.render.palettes import MAX_COLORS, MIN_COLORS, NO_PALETTE, PALETTES
from .model.names import folded

AREA = "area"
FLOOR = "floor"
MAX_FIELD_LENGTH = 10_000  # a color's name for each LED of the longest ring
MAX_NAMES_IN_ERROR = 20
PROMPT = (
    f"Some lights are rings or rows of LEDs that can play effects, show a color for each LED, and"
    f" show notifications and progress bars. {DOMAIN}__get_lights lists them, with their effects"
    " and presets. For on, off, one color or brightness, use the ordinary tools for lights."
)
_A_COLOR = "a CSS color name or #rrggbb"


def _field(name: str, kind: object, description: str, *, required: bool = False) -> dict[Any, Any]:
    marker = probatio.Required if required else probatio.Optional
    return {marker(name, description=description): kind}


_TARGET = {
    **_field(ATTR_NAME, str, "The light's name"),
    **_field(AREA, str, "An area's name. Without a light's name, all such lights in it"),
    **_field(FLOOR, str, "A floor's name. With no name, area or floor, the user's area is meant"),
}
_COLOR = _field("color", str, f"Given as {_A_COLOR}")
_BRIGHTNESS = _field(ATTR_BRIGHTNESS_PCT, int, "From 1 to 100")
_OVERLAY = {
    **_COLOR,
    **_BRIGHTNESS,
    **_field("duration", float, "Seconds. The default is 10, and 0 is until it is dismissed"),
    **_field(ATTR_ID, str, "Any word, by which to replace or dismiss it later"),
}


class _ToolError(Exception):
    """Says what was wrong with a call, and what would be right."""


class GetLightsTool(llm.Tool):
    """Lists the lights."""

    name = f"{DOMAIN}__get_lights"
    title = "List LED lights"
    description = (
        f"Lists the lights that the {DOMAIN} tools work on, with the number of LEDs, the effects"
        " and the presets of each. LEDs that are part of a listed ring are only counted."
    )
    annotations = llm.ToolAnnotations(
        read_only=True, destructive=False, idempotent=True, open_world=False
    )
    integration = DOMAIN

    @override
    async def async_call(
        self, hass: HomeAssistant, tool_input: llm.ToolInput, llm_context: llm.LLMContext
    ) -> llm.ToolResult:
        lights = _outermost(async_exposed_lights(hass, llm_context.assistant))
        return llm.ToolResult(data={"lights": [_describe(hass, light) for light in lights]})


class ActionTool(llm.Tool):
    """Calls one of the integration's actions, which checks the values."""

    annotations = llm.ToolAnnotations(destructive=False, open_world=False)
    integration = DOMAIN

    def __init__(
        self, action: str, *, title: str, description: str, fields: Mapping[Any, Any]
    ) -> None:
        """Take the action's fields, apart from its target."""
        self._action = action
        self.name = f"{DOMAIN}__{action}"
        self.title = title
        self.description = description
        self.parameters = probatio.Schema({**_TARGET, **fields})

    @override
    async def async_call(
        self, hass: HomeAssistant, tool_input: llm.ToolInput, llm_context: llm.LLMContext
    ) -> llm.ToolResult:
        try:
            data = _given(tool_input.tool_args)
            return llm.ToolResult(data=await self._async_try(hass, data, llm_context))
        except Unauthorized:
            problem = "The user is not allowed to control this light."
        except (_ToolError, HomeAssistantError, probatio.Invalid) as error:
            problem = str(error)
        return llm.ToolResult(data={"error": problem}, error=True)

    async def _async_try(
        self, hass: HomeAssistant, data: dict[str, Any], llm_context: llm.LLMContext
    ) -> JsonObjectType:
        # Above all, a field such as `entity_id` must not add a target that is not exposed.
        known = [str(field) for field in self.parameters.schema]
        if unknown := sorted(data.keys() - known):
            raise _ToolError(f"There is no field {unknown[0]}. The fields are: {', '.join(known)}.")
        # At 0 the action would show nothing, and the agent would report that it shows.
        if ATTR_BRIGHTNESS_PCT in data:
            number_in(ATTR_BRIGHTNESS_PCT, 1, 100, PERCENT)(data[ATTR_BRIGHTNESS_PCT])
        lights = _find(hass, llm_context, data)
        if ATTR_EFFECT in data:
            # Where none has the effect, the action says which there are.
            lights = [light for light in lights if _has(light, data[ATTR_EFFECT])] or lights
        available = async_available(hass, [light.entity_id for light in lights])
        reached = _names([light for light in lights if light.entity_id in available])
        away = _names([light for light in lights if light.entity_id not in available])
        if not available:
            raise _ToolError(f"Unavailable at the moment: {', '.join(away)}.")
        outcome = await self._async_act(hass, available, data, llm_context.context)
        result: JsonObjectType = {"success": True, **outcome, "lights": [*reached]}
        return result | {"unavailable": [*away]} if away else result

    async def _async_act(
        self, hass: HomeAssistant, lights: list[str], data: dict[str, Any], context: Context | None
    ) -> JsonObjectType:
        """Carry out a call, and return what the agent could not know of its outcome."""
        if self._action == "stop_effect":  # unlike playing the effect `off`, it turns nothing on
            return {"was_playing": await async_stop_effects(hass, lights, context)}
        if self._action == "next_effect":
            return {"playing": await async_next_effect(hass, lights, context, **data)}
        data = data | {ATTR_ENTITY_ID: lights}
        await hass.services.async_call(DOMAIN, self._action, data, blocking=True, context=context)
        return {}


TOOLS: tuple[llm.Tool, ...] = (
    GetLightsTool(),
    ActionTool(
        "play_effect",
        title="Play LED effect",
        description="Turns an LED light on with an effect, or with a preset that the user saved.",
        fields={
            **_field(
                ATTR_EFFECT, str, f"A preset's name, or one of: {', '.join(EFFECTS)}", required=True
            ),
            **_COLOR,
            **_field("second_color", str, f"A background, or the alarm's other color: {_A_COLOR}"),
            **_field(
                "palette",
                str,
                f"Where the effect takes its colors from: {MIN_COLORS} to {MAX_COLORS} colors with"
                f" commas between them, or one of: {', '.join((*PALETTES, NO_PALETTE))}",
            ),
            **_BRIGHTNESS,
            **_field("speed", float, "From 0.1 to 10 times the normal speed"),
            **_field("reverse", cv.boolean, "Whether it runs the other way round"),
        },
    ),
    ActionTool(
        "stop_effect",
        title="Stop LED effect",
        description="Stops the effect on an LED light, which stays lit in its color.",
        fields={},
    ),
    ActionTool(
        "next_effect",
        title="Next LED effect",
        description="Turns an LED light on with the next of its effects and presets.",
        fields={
            **_field("among", str, "One of: all (the default), effects, presets"),
            **_field("previous", cv.boolean, "Whether to go back instead"),
        },
    ),
    ActionTool(
        "set_leds",
        title="Paint LEDs",
        description="Shows a still picture, such as a flag, by giving each LED its own color.",
        fields={
            **_field(
                "colors",
                [str],
                f"One for each LED, in order, as {_A_COLOR}. Black is dark. LEDs past the end of"
                " the list stay as they are",
                required=True,
            ),
            **_BRIGHTNESS,
            **_field("transition", float, "Seconds to fade for"),
        },
    ),
    ActionTool(
        "notify",
        title="Show LED notification",
        description="Shows a color or effect on an LED light for a while, also if it is off."
        " Afterwards the light is as it was.",
        fields={**_field(ATTR_EFFECT, str, f"One of: {', '.join(EFFECTS)}"), **_OVERLAY},
    ),
    ActionTool(
        "show_progress",
        title="Show LED progress bar",
        description="Shows a bar on an LED light for a while. Afterwards the light is as it was.",
        fields={
            **_field("percent", float, "From 0 to 100", required=True),
            **_field(
                "transition",
                float,
                "Seconds that the bar takes to glide there, which the default duration grows by."
                " A new bar fills from empty, or with percent 0 counts down from full",
            ),
            **_OVERLAY,
        },
    ),
    ActionTool(
        "dismiss",
        title="Dismiss LED notification",
        description="Takes notifications and progress bars off an LED light.",
        fields=_field(ATTR_ID, str, "The one to dismiss. Without it, all"),
    ),
)


@callback
def async_get_tools(
    hass: HomeAssistant, llm_context: llm.LLMContext, api_id: str
) -> LLMTools | None:
    """Return the tools, if any of the integration's lights is exposed."""
    if api_id != llm.LLM_API_ASSIST or not llm_context.assistant:
        return None
    if not async_exposed_lights(hass, llm_context.assistant):
        return None
    return LLMTools(tools=list(TOOLS), prompt=PROMPT)


def _given(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields that are not blank, and refuse a huge one before it is read."""
    for key, value in arguments.items():
        if max(len(key), len(str(value))) > MAX_FIELD_LENGTH:
            raise _ToolError(f"The field {key:.30} has more than {MAX_FIELD_LENGTH} characters.")
    return {key: value for key, value in arguments.items() if not _is_blank(value)}


def _is_blank(value: object) -> bool:
    """Return whether a value is what models put in fields that they have no use for."""
    return not value.strip() if isinstance(value, str) else value in (None, [], {})


def _find(hass: HomeAssistant, llm_context: llm.LLMContext, data: dict[str, Any]) -> list[Exposed]:
    """Take the target out of a call, and return its exposed lights as Assist's own tools would."""
    lights = {each.entity_id: each for each in async_exposed_lights(hass, llm_context.assistant)}
    if not lights:
        raise _ToolError("No such light is exposed any more.")
    places = [name for place in async_places(hass) for name in place.names]
    name = _as_spelled(data.pop(ATTR_NAME, None), [n for one in lights.values() for n in one.names])
    area, floor = (_as_spelled(data.pop(field, None), places) for field in (AREA, FLOOR))
    nearby = llm.async_get_match_preferences(hass, llm_context)
    if not (name or area or floor):
        area = _area_name(hass, nearby.area_id)
    problem = "Give a name or an area"
    if name or area or floor:
        constraints = intent.MatchTargetsConstraints(name=name, area_name=area, floor_name=floor)
        states = [state for each in lights if (state := hass.states.get(each))]
        found = intent.async_match_targets(hass, constraints, nearby, states=states)
        if found.is_match:
            return [lights[state.entity_id] for state in found.states]
        problem = (
            f"Several lights are called {name}, so give the area too"
            if found.no_match_reason is intent.MatchFailedReason.DUPLICATE_NAME
            else str(intent.MatchFailedError(found, constraints)).rstrip(".")
        )
    choices = [
        f"{_name(light)} in {where}" if (where := _area_name(hass, light.area_id)) else _name(light)
        for light in _outermost(list(lights.values()))[:MAX_NAMES_IN_ERROR]
    ]
    raise _ToolError(f"{problem}. This tool works on lights such as: {', '.join(choices)}.")


def _as_spelled(given: object, names: list[str]) -> str | None:
    """Return a name in the house's own spelling, as Assist is stricter about that."""
    if not given:
        return None
    wanted = folded(given)
    alike = [name for name in names if folded(name) == wanted]
    return alike[0] if alike and given not in alike else str(given)


def _has(light: Exposed, effect: object) -> bool:
    return folded(effect) in map(folded, light.effects) or bool(find_effect(effect, light.effects))


def _outermost(lights: list[Exposed]) -> list[Exposed]:
    """Leave out the LEDs of the rings among some lights, and put the widest first."""
    covered = {led for light in lights for led in light.leds}
    rest = [light for light in lights if light.entity_id not in covered]
    return sorted(rest, key=lambda light: -len(light.leds))


def _name(light: Exposed) -> str:
    return light.names[0] if light.names else light.entity_id


def _names(lights: list[Exposed]) -> list[str]:
    return [_name(light) for light in _outermost(lights)]


def _area_name(hass: HomeAssistant, area_id: str | None) -> str | None:
    area = ar.async_get(hass).async_get_area(area_id or "")
    return area.name if area else None


def _describe(hass: HomeAssistant, light: Exposed) -> JsonObjectType:
    offered = [each for each in light.effects if each != EFFECT_OFF]
    return {
        "names": [*light.names] or [light.entity_id],
        AREA: _area_name(hass, light.area_id),
        "leds": len(light.leds) or 1,
        "effects": [each for each in offered if is_built_in(each)],
        "presets": [each for each in offered if not is_built_in(each)],
    }
