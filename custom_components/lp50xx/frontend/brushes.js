// The colours to paint with, the colour picker and the eraser.

import { build, partsOf, translate } from "./dom.js";

export const ERASER = { name: "eraser", color: "#000000" };

const BY_KIND = {
  color: [
    { name: "red", color: "#ff0000" },
    { name: "orange", color: "#ff8000" },
    { name: "yellow", color: "#ffff00" },
    { name: "green", color: "#00ff00" },
    { name: "cyan", color: "#00ffff" },
    { name: "blue", color: "#0000ff" },
    { name: "purple", color: "#8000ff" },
    { name: "pink", color: "#ff40a0" },
    { name: "white", color: "#ffffff" },
  ],
  tunable: [
    { name: "warmWhite", color: "#ffa757", kelvin: (light) => light.min_color_temp_kelvin },
    { name: "neutralWhite", color: "#ffcea6", kelvin: () => 4000 },
    { name: "coldWhite", color: "#f5f8ff", kelvin: (light) => light.max_color_temp_kelvin },
  ],
  single: [{ name: "lit", color: "#ffffff" }],
};

export class Brushes {
  element = build(`<div class="brushes">
    <div class="swatches" role="radiogroup" data-label="brush"></div>
    <label class="brush picker"><input type="color" value="#00c8a0" data-label="picker"></label>
    <button class="brush fill" data-label="fill"><ha-icon icon="mdi:format-color-fill"></ha-icon></button></div>`);
  chosen;
  #parts = partsOf(this.element, "swatches", "picker", "fill");
  #kind;

  constructor({ onFill }) {
    const { picker, fill } = this.#parts;
    const input = picker.firstElementChild;
    const pick = () => {
      picker.style.setProperty("--color", input.value);
      this.#choose({ color: input.value }, picker);
    };
    // A click counts too, as picking the same colour again is no input.
    input.onclick = input.oninput = pick;
    picker.style.setProperty("--color", input.value);
    fill.onclick = onFill;
  }

  update(kind) {
    if (kind === this.#kind) return;
    this.#kind = kind;
    const { swatches, picker } = this.#parts;
    picker.hidden = kind !== "color";
    swatches.replaceChildren(...[...BY_KIND[kind], ERASER].map((brush) => this.#swatch(brush)));
    this.#choose(BY_KIND[kind][0], swatches.firstElementChild);
    translate(swatches);
  }

  #swatch(brush) {
    const swatch = build(`<label class="brush"><input type="radio" name="brush" data-label="${brush.name}"></label>`);
    if (brush === ERASER) swatch.append(build(`<ha-icon icon="mdi:eraser"></ha-icon>`));
    else swatch.style.setProperty("--color", brush.color);
    swatch.onchange = () => this.#choose(brush, swatch);
    return swatch;
  }

  #choose(brush, label) {
    this.chosen = brush;
    for (const each of this.element.querySelectorAll("label")) {
      each.classList.toggle("chosen", each === label);
      each.firstElementChild.checked = each === label;
    }
  }
}
