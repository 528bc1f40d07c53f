// The controls under the board, and the actions that they call.

import { Brushes, ERASER } from "./brushes.js";
import { Calls } from "./calls.js";
import { build, group, menuMarkup, offer, partsOf, translate } from "./dom.js";
import { effectLabel, isRing, kindOf, settingOf } from "./light.js";
import { Presets } from "./presets.js";
import { Slider } from "./slider.js";
import { explain, text } from "./texts.js";

// The slider's stops, with normal speed in the middle.
const SPEEDS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.2, 1.5, 2, 3, 5, 7, 10];

export class Controls {
  element = build(`<fieldset class="controls">
    <div class="line levels"><button class="power" data-label="power"><ha-icon icon="mdi:power"></ha-icon></button></div>
    <div class="line menus">${menuMarkup("effect")}${menuMarkup("palette")}</div>
    <p class="refusal" role="alert" hidden></p></fieldset>`);
  #parts = partsOf(this.element, "levels", "power", "menus", "effect", "palette", "refusal");
  #id;
  #hass;
  #leds = [];
  #settings = {};
  #drawnFrom = [];
  #calls = new Calls({ send: (call) => this.#send(call), onIdle: () => this.#draw() });
  #brushes = new Brushes({ onFill: () => this.#fill() });
  #brightness = new Slider({
    name: "brightness",
    icon: "mdi:brightness-6",
    min: 1,
    max: 100,
    format: (percent) => (percent / 100).toLocaleString(this.#hass.language, { style: "percent" }),
    onInput: (percent) => this.#call("light.turn_on", { data: { brightness_pct: percent }, merges: "data" }),
  });
  #speed = new Slider({
    name: "speed",
    icon: "mdi:speedometer",
    min: 0,
    max: SPEEDS.length - 1,
    format: (stop) => this.#times(SPEEDS[stop]),
    onInput: (stop) =>
      this.#call("number.set_value", { targets: [this.#settings.speed], data: { value: SPEEDS[stop] }, merges: "data" }),
  });
  #presets = new Presets({
    onSave: (name) => this.#call("lp50xx.save_preset", { data: { name } }),
    onDelete: (name) => this.#call("lp50xx.delete_preset", { data: { name } }),
    onCancel: () => this.#tell(""),
  });

  constructor(id) {
    this.#id = id;
    const { levels, power, menus, effect, palette } = this.#parts;
    levels.before(this.#brushes.element);
    levels.append(this.#brightness.element, this.#speed.element);
    this.element.append(this.#presets.element);
    power.onclick = () => this.#call("light.toggle");
    effect.onchange = () => this.#call("light.turn_on", { data: { effect: effect.value } });
    palette.onchange = () =>
      this.#call("select.select_option", { targets: [this.#settings.palette], data: { option: palette.value } });
    // A letter finds an option here, and must not start one of Home Assistant's shortcuts.
    menus.addEventListener("keydown", (event) => event.key.length === 1 && event.stopPropagation());
  }

  update(hass, leds) {
    const before = this.#hass;
    this.#hass = hass;
    this.#leds = leds;
    if (hass.language !== before?.language) translate(this.element);
    if (hass.entities !== before?.entities) {
      this.#settings = { palette: settingOf(hass, this.#id, "palette"), speed: settingOf(hass, this.#id, "speed") };
    }
    // Every change in the house comes through here.
    const states = [this.#id, ...Object.values(this.#settings)].map((id) => hass.states[id]);
    const sources = [...states, hass.localize, hass.formatEntityState];
    if (sources.every((source, index) => source === this.#drawnFrom[index])) return;
    this.#drawnFrom = sources;
    // While calls are under way the states lag behind the hand, and would pull a slider back.
    if (!this.#calls.busy) this.#draw();
  }

  paint(leds) {
    const light = this.#hass.states[this.#id];
    const brush = this.#brushes.chosen;
    if (!light || this.element.disabled) return;
    // A picture begun in the dark has gaps around it, or the next dimming would light the rest.
    // While a call is under way, the light may be about to turn on.
    if (light.state === "off" && !this.#calls.busy && brush !== ERASER) {
      this.#apply(ERASER, this.#leds.filter((id) => !leds.includes(id)));
    }
    this.#apply(brush, leds);
  }

  // Through the ring, which also reaches LEDs whose own entities are disabled.
  #fill() {
    this.#apply(this.#brushes.chosen, [this.#id], { count: this.#leds.length });
  }

  #apply({ color, kelvin }, ids, { count = 1 } = {}) {
    const targets = ids.filter((id) => this.#hass.states[id]);
    if (!targets.length || !count) return;
    const [action, data] = kelvin
      ? ["light.turn_on", { color_temp_kelvin: kelvin(this.#hass.states[this.#id].attributes), effect: "off" }]
      : ["lp50xx.set_leds", { colors: Array(count).fill(color) }];
    this.#call(action, { targets, data, merges: "targets" });
  }

  #call(action, details = {}) {
    return this.#calls.add({ action, targets: [this.#id], ...details });
  }

  async #send({ action, targets, data }) {
    const [domain, service] = action.split(".");
    try {
      await this.#hass.callService(domain, service, data, { entity_id: targets }, /* notifyOnError */ false);
      this.#tell("");
      return true;
    } catch (error) {
      this.#tell(await explain(this.#hass, error, "mayNotControl"));
      return false;
    }
  }

  #tell(message) {
    const { refusal } = this.#parts;
    if (refusal.textContent !== message) refusal.textContent = message;
    refusal.hidden = !message;
  }

  #times(speed) {
    return `${speed.toLocaleString(this.#hass.language)}×`;
  }

  #draw() {
    const light = this.#hass.states[this.#id];
    if (!light) return;
    const isOn = light.state === "on";
    this.element.disabled = light.state === "unavailable";
    this.#parts.power.ariaPressed = String(isOn);
    this.#brushes.update(kindOf(light));
    this.#brightness.show(isOn ? Math.max(1, Math.round(light.attributes.brightness / 2.55)) : 0);
    this.#drawEffects(light);
    this.#drawPalette(this.#hass.states[this.#settings.palette]);
    this.#drawSpeed(Number(this.#hass.states[this.#settings.speed]?.state));
  }

  #drawEffects(light) {
    const label = (effect) => effectLabel(this.#hass, this.#id, effect);
    const option = (effect) => new Option(label(effect) || effect, effect);
    const showing = light.attributes.effect ?? "off";
    const listed = light.attributes.effect_list ?? [];
    const effects = listed.filter((effect) => effect !== "off" && label(effect));
    const presets = listed.filter((effect) => effect !== "off" && !label(effect));
    effects.sort((a, b) => label(a).localeCompare(label(b), this.#hass.language));
    const options = [new Option(text("noEffect"), "off")];
    // `mixed` is reported, but is not there to be picked.
    if (showing !== "off" && !listed.includes(showing)) {
      options.unshift(Object.assign(option(showing), { disabled: true, hidden: true }));
    }
    if (presets.length) options.push(group(text("presets"), presets.map(option)));
    options.push(group(text("effects"), effects.map(option)));
    offer(this.#parts.effect, options);
    this.#parts.effect.value = showing;
    this.#presets.element.hidden = !isRing(light);
    this.#presets.update({ names: presets, showing });
  }

  #drawPalette(state) {
    const { palette } = this.#parts;
    palette.parentElement.hidden = !state;
    if (!state) return;
    const names = state.attributes.options ?? [];
    offer(palette, names.map((name) => new Option(this.#hass.formatEntityState(state, name), name)));
    palette.value = state.state;
  }

  #drawSpeed(speed) {
    this.#speed.element.hidden = !speed;
    if (speed) this.#speed.show(SPEEDS.findIndex((stop) => stop >= speed), this.#times(speed));
  }
}
