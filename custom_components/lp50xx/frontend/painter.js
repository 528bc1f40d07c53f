// Turns taps, drags and keys on the board into the indices of LEDs to paint.

import { alongLine, alongRing } from "./strokes.js";
import { text } from "./texts.js";

// With fewer, the way from one LED to the next does not look like a circle.
const FEWEST_IN_A_CIRCLE = 5;
const ARROWS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

const pointOf = (event) => ({ x: event.clientX, y: event.clientY });

export class Painter {
  #board;
  #paint;
  #strokes = new Map();
  #tabStop;
  #listening = new AbortController();

  constructor(board, paint) {
    this.#board = board;
    this.#paint = paint;
    board.classList.add("paints");
    const on = (type, listener) => board.addEventListener(type, listener, { signal: this.#listening.signal });
    on("pointerdown", (event) => this.#begin(event));
    on("pointermove", (event) => this.#move(event));
    on("pointerup", (event) => this.#strokes.delete(event.pointerId));
    on("pointercancel", (event) => this.#strokes.delete(event.pointerId));
    on("keydown", (event) => this.#press(event));
    on("focusin", (event) => {
      this.#tabStop = event.target;
      this.update();
    });
    // A pointer has painted already. A click without one comes from a key or a screen reader.
    on("click", (event) => event.detail === 0 && this.#paintLeds([event.target]));
    // A finger that rests would open a menu, and one that moves could swipe the view away.
    for (const type of ["contextmenu", "touchstart", "touchmove"]) {
      on(type, (event) => {
        if (!this.#strokes.size) return;
        event.stopPropagation();
        if (event.cancelable) event.preventDefault();
      });
    }
  }

  // The board is one stop for the Tab key, and the arrows move within it.
  update() {
    const usable = this.#usable();
    if (!usable.includes(this.#tabStop)) this.#tabStop = usable[0];
    for (const led of this.#board.children) led.tabIndex = led === this.#tabStop ? 0 : -1;
    this.#board.ariaDescription = text("paintHelp");
  }

  end() {
    this.#listening.abort();
    this.#board.classList.remove("paints");
    this.#board.ariaDescription = null;
    for (const led of this.#board.children) led.removeAttribute("tabindex");
  }

  #usable() {
    return [...this.#board.children].filter((led) => !led.disabled);
  }

  #paintLeds(leds) {
    const all = [...this.#board.children];
    const indices = leds.map((led) => all.indexOf(led)).filter((index) => index >= 0);
    if (indices.length) this.#paint(indices);
  }

  #begin(event) {
    if (event.button !== 0 || event.target === this.#board) return;
    this.#board.setPointerCapture(event.pointerId);
    this.#strokes.set(event.pointerId, { at: pointOf(event), painted: new Set([event.target]) });
    this.#paintLeds([event.target]);
  }

  #move(event) {
    // A release goes unseen if the card was off the page at the time.
    if (!event.buttons) this.#strokes.delete(event.pointerId);
    const stroke = this.#strokes.get(event.pointerId);
    if (!stroke) return;
    const board = this.#board;
    const isCircle = board.classList.contains("ring") && board.children.length >= FEWEST_IN_A_CIRCLE;
    const fresh = new Set();
    for (const point of [...(event.getCoalescedEvents?.() ?? []), event].map(pointOf)) {
      for (const index of (isCircle ? alongRing : alongLine)(board, stroke.at, point)) {
        const led = board.children[index];
        if (!stroke.painted.has(led)) fresh.add(led);
        stroke.painted.add(led);
      }
      stroke.at = point;
    }
    this.#paintLeds([...fresh]);
  }

  #press(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const usable = this.#usable();
    const count = usable.length;
    const step = ARROWS[event.key];
    const index = step ? (usable.indexOf(event.target) + step + count) % count : { Home: 0, End: count - 1 }[event.key];
    if (index === undefined) return;
    event.preventDefault();
    const next = usable[index];
    next.focus();
    if (step && event.shiftKey) this.#paintLeds([event.target, next]);
  }
}
