// What Home Assistant knows of one of our lights.

const COLOR_MODES = ["rgb", "rgbw", "rgbww"];
// Banks A, B and C share their device with the chip's Bank, whose settings are not theirs.
const OWN_A_DEVICE = ["bank", "group"];

export const isRing = (light) => "group_entities" in light.attributes;

export function kindOf(light) {
  const modes = light.attributes.supported_color_modes ?? [];
  if (modes.some((mode) => COLOR_MODES.includes(mode))) return "color";
  return modes.includes("color_temp") ? "tunable" : "single";
}

// Empty for a preset. The frontend's own formatter would turn a name such as 2027-01-01 into a date.
export function effectLabel(hass, id, effect) {
  const key = hass.entities[id]?.translation_key;
  return hass.localize(`component.lp50xx.entity.light.${key}.state_attributes.effect.state.${effect}`);
}

// Returns the id of a ring's setting, such as its palette, if it has that and it is enabled.
export function settingOf(hass, id, key) {
  const ring = hass.entities[id];
  if (!OWN_A_DEVICE.includes(ring?.translation_key)) return undefined;
  const isIt = (each) => each.device_id === ring.device_id && each.platform === "lp50xx" && each.translation_key === key;
  return Object.values(hass.entities).find(isIt)?.entity_id;
}
