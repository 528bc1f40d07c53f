// A slider that shows its value inside itself.
//
// The range input serves keys and screen readers. Pointers are followed here, as iOS would let a
// drag start only on the input's thumb.

import { build } from "./dom.js";

// How far a finger may wander and still be tapping.
const SLOP_PX = 8;

export class Slider {
  #input;
  #caption;
  #format;
  #onInput;
  #drag = null;

  constructor({ name, icon, min, max, format, onInput }) {
    this.element = build(`<label class="slider" data-tip="${name}"><ha-icon icon="${icon}"></ha-icon><span aria-hidden="true"></span>
      <input type="range" min="${min}" max="${max}" data-label="${name}"></label>`);
    this.#input = this.element.querySelector("input");
    this.#caption = this.element.querySelector("span");
    this.#format = format;
    this.#onInput = onInput;
    this.#input.oninput = () => this.#choose(this.#input.valueAsNumber);
    this.element.onpointerdown = (event) => this.#begin(event);
    this.element.onpointermove = (event) => this.#move(event);
    this.element.onpointerup = (event) => this.#end(event);
    // Also when the browser takes a swipe over, to scroll the page.
    this.element.onlostpointercapture = (event) => {
      if (event.target === this.element && event.pointerId === this.#drag?.pointer) this.#drag = null;
    };
  }

  show(position, caption = this.#format(position)) {
    const input = this.#input;
    input.value = position;
    this.#caption.textContent = input.ariaValueText = caption;
    this.element.style.setProperty("--share", `${(100 * (input.value - input.min)) / (input.max - input.min)}%`);
  }

  #choose(position) {
    this.show(position);
    this.#onInput(position);
  }

  #begin(event) {
    if (event.button !== 0 || this.#input.matches(":disabled")) return;
    // A finger or pen may be about to scroll, so it changes nothing until it shows which way it goes.
    const state = event.pointerType === "mouse" ? "sliding" : "tapping";
    this.#drag = { pointer: event.pointerId, x: event.clientX, y: event.clientY, state };
    this.#move(event);
    this.element.setPointerCapture(event.pointerId);
  }

  #move(event) {
    const drag = this.#drag;
    if (event.pointerId !== drag?.pointer) return;
    const [across, down] = [Math.abs(event.clientX - drag.x), Math.abs(event.clientY - drag.y)];
    if (drag.state === "tapping" && Math.max(across, down) > SLOP_PX) drag.state = across > down ? "sliding" : "scrolling";
    if (drag.state === "sliding") this.#slideTo(event.clientX);
  }

  #end(event) {
    if (event.pointerId !== this.#drag?.pointer) return;
    this.#move(event);
    if (this.#drag.state === "tapping") this.#slideTo(event.clientX);
    this.#drag = null;
  }

  #slideTo(x) {
    const { left, width } = this.element.getBoundingClientRect();
    const [min, max] = [Number(this.#input.min), Number(this.#input.max)];
    const position = min + Math.round(Math.min(Math.max((x - left) / width, 0), 1) * (max - min));
    if (position === this.#drag.position) return;
    this.#drag.position = position;
    this.#choose(position);
  }
}
