// Words and errors in the user's language.

import { WORDS } from "./words.js";

// The editor's form and the card picker are handed no `hass`, so the language is read from the app,
// which on Cast is `hc-main`.
const language = () => document.querySelector("home-assistant, hc-main")?.hass?.language ?? document.documentElement.lang;

export const text = (key) => (WORDS[language().split("-")[0]] ?? WORDS.en)[key];

// Cast does not load the names of states and effects, and an effect without one passes for a preset.
export async function loadStateNames(hass) {
  if (document.querySelector("home-assistant")) return;
  await Promise.all([hass.loadBackendTranslation("entity", "lp50xx"), hass.loadBackendTranslation("entity_component", "light")]);
}

// `denied` is the key of what to tell a user who lacks the permission.
export async function explain(hass, error, denied) {
  // An action that is denied comes back as a general error, which only its message tells apart.
  if (error?.code === "unauthorized" || error?.message === "Unauthorized") return text(denied);
  if (error?.translation_key) {
    const { translation_domain: domain, translation_key: key, translation_placeholders: placeholders } = error;
    const localize = await hass.loadBackendTranslation("exceptions", domain).catch(() => hass.localize);
    const message = localize(`component.${domain}.exceptions.${key}.message`, placeholders ?? undefined);
    if (message) return message;
  }
  return error?.message || text("noAnswer");
}
