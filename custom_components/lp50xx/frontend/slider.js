// A slider that shows its value inside itself.

import { build } from "./dom.js";

export class Slider {
  #input;
  #caption;
  #format;

  constructor({ name, icon, min, max, format, onInput }) {
    this.element = build(`<label class="slider"><ha-icon icon="${icon}"></ha-icon><span aria-hidden="true"></span>
      <input type="range" min="${min}" max="${max}" data-label="${name}"></label>`);
    this.#input = this.element.querySelector("input");
    this.#caption = this.element.querySelector("span");
    this.#format = format;
    this.#input.oninput = () => {
      this.show(this.#input.valueAsNumber);
      onInput(this.#input.valueAsNumber);
    };
  }

  show(position, caption = this.#format(position)) {
    const input = this.#input;
    input.value = position;
    this.#caption.textContent = input.ariaValueText = caption;
    this.element.style.setProperty("--share", `${(100 * (input.value - input.min)) / (input.max - input.min)}%`);
  }
}
