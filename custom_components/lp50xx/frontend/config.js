// The card's options, and their form in the visual editor.

import { text } from "./texts.js";

const LAYOUTS = ["ring", "row"];
const YES = ["true", "on", "yes"];
const NO = ["false", "off", "no"];

const tidy = (value) => String(value).trim().toLowerCase();

export function readConfig(config) {
  const entity = tidy(config.entity ?? "");
  const layout = tidy(config.layout ?? "ring");
  const controls = tidy(config.controls ?? false);
  if (!entity.startsWith("light.")) throw new Error(text("badEntity"));
  if (!LAYOUTS.includes(layout)) throw new Error(text("badLayout"));
  if (![...YES, ...NO].includes(controls)) throw new Error(text("badControls"));
  return { entity, layout, name: config.name, controls: YES.includes(controls) };
}

export function stubConfig(hass) {
  const isOurs = (id) => id.startsWith("light.") && hass.entities[id]?.platform === "lp50xx";
  const size = (id) => hass.states[id].attributes.group_entities?.length ?? 1;
  const lights = Object.keys(hass.states).filter(isOurs);
  return { entity: lights.sort((a, b) => size(b) - size(a))[0] ?? "", layout: "ring", controls: true };
}

export function configForm() {
  const options = LAYOUTS.map((value) => ({ value, label: text(value) }));
  return {
    schema: [
      { name: "entity", required: true, selector: { entity: { filter: { integration: "lp50xx", domain: "light" } } } },
      { name: "name", selector: { text: {} } },
      { name: "layout", selector: { select: { mode: "dropdown", options } } },
      { name: "controls", selector: { boolean: {} } },
    ],
    computeLabel: ({ name }) => text(name),
    computeHelper: ({ name }) => (name === "controls" ? text("controlsHelp") : undefined),
  };
}
