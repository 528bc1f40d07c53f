// A dashboard card that shows what a Bank's or group's LEDs emit right now, and can control them.
// Its scripts and styles must do on Chromium 90, which older Chromecasts run.

import { configForm, readConfig, stubConfig } from "./config.js";
import { Controls } from "./controls.js";
import { partsOf } from "./dom.js";
import { effectLabel } from "./light.js";
import { Painter } from "./painter.js";
import { CARD_STYLE, CONTROLS_STYLE } from "./styles.js";
import { explain, loadStateNames, text } from "./texts.js";

const TAG = "lp50xx-card";

class Lp50xxCard extends HTMLElement {
  #config;
  #hass;
  #inView = false;
  #subscription = null;
  #ids = [];
  #problem = "";
  #parts;
  #controls = null;
  #painter = null;
  #observer = new IntersectionObserver((entries) => {
    this.#inView = entries.pop().isIntersecting;
    this.#follow();
  });
  #onVisibility = () => this.#follow();

  static getStubConfig = stubConfig;
  static getConfigForm = configForm;

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    // Only this fixed markup is parsed. Names and messages are set as text.
    root.innerHTML = `<style>${CARD_STYLE}${CONTROLS_STYLE}</style><ha-card>
      <button class="title"><span class="name"></span><span class="state"></span></button>
      <p class="problem" role="alert" hidden></p><div class="board" role="group"></div></ha-card>`;
    this.#parts = partsOf(root, "title", "name", "state", "problem", "board");
    this.#parts.title.addEventListener("click", () => this.#open(this.#config.entity));
  }

  setConfig(written) {
    const config = readConfig(written);
    if (config.entity !== this.#config?.entity) {
      this.#unsubscribe();
      this.#ids = [];
    }
    this.#config = config;
    this.#parts.board.className = `board ${config.layout}`;
    this.#offerControls();
    this.#build();
    this.#follow();
  }

  set hass(hass) {
    const entity = this.#config?.entity;
    // A subscription that was refused gets another try when its light turns up.
    if (hass.states[entity] && this.#hass && !this.#hass.states[entity]) this.#unsubscribe();
    if (hass.language !== this.#hass?.language) loadStateNames(hass).catch(console.warn);
    this.#hass = hass;
    this.#label();
    this.#follow();
  }

  getCardSize() {
    return (this.#config?.layout === "row" ? 3 : 8) + (this.#controls ? 5 : 0);
  }

  getGridOptions() {
    return { columns: 12, min_columns: 6 };
  }

  connectedCallback() {
    this.#observer.observe(this);
    document.addEventListener("visibilitychange", this.#onVisibility);
  }

  disconnectedCallback() {
    this.#observer.disconnect();
    document.removeEventListener("visibilitychange", this.#onVisibility);
    this.#inView = false;
    this.#unsubscribe();
  }

  #offerControls() {
    const { board } = this.#parts;
    this.#controls?.element.remove();
    this.#painter?.end();
    this.#controls = this.#painter = null;
    if (!this.#config.controls) return;
    this.#controls = new Controls(this.#config.entity);
    this.#painter = new Painter(board, (indices) => this.#controls.paint(indices.map((index) => this.#ids[index])));
    board.after(this.#controls.element);
  }

  // Streams only while the card can be seen.
  #follow() {
    if (!this.#inView || document.hidden || !this.#hass?.connected || !this.#config) {
      this.#unsubscribe();
    } else if (!this.#subscription) {
      const subscription = this.#hass.connection
        .subscribeMessage(
          (news) => this.#subscription === subscription && this.#receive(news),
          { type: "lp50xx/subscribe", entity_id: this.#config.entity },
          { resubscribe: false },
        )
        .catch(async (error) => {
          // The connection's loss is for the frontend to tell, and its return brings another try.
          const problem = error.message ? await explain(this.#hass, error, "mayNotRead") : "";
          if (this.#subscription !== subscription) return;
          this.#problem = problem;
          this.#label();
        });
      this.#subscription = subscription;
    }
  }

  #unsubscribe() {
    // On a connection that has dropped there is nothing left to end.
    if (this.#hass?.connected) this.#subscription?.then((end) => end?.()).catch(() => {});
    this.#subscription = null;
    this.#problem = "";
  }

  #receive({ leds, colors }) {
    if (leds && String(leds) !== String(this.#ids)) {
      this.#ids = leds;
      this.#build();
    }
    colors?.forEach((color, index) => {
      const led = this.#parts.board.children[index];
      led?.classList.toggle("away", color === null);
      // Black would cast a shadow on the board instead of a glow.
      led?.style.setProperty("--light", color === "#000000" ? null : color);
    });
  }

  #build() {
    const { board } = this.#parts;
    const count = this.#ids.length;
    const before = [...board.children];
    board.style.setProperty("--count", count);
    board.style.setProperty("--size", `${Math.min(18, 240 / count)}%`);
    board.replaceChildren(
      ...this.#ids.map((id, index) => {
        const led = before[index] ?? Object.assign(document.createElement("button"), { className: "led" });
        const angle = (2 * Math.PI * index) / count;
        const radius = count > 1 ? 38.5 : 0;
        led.style.left = `${50 + radius * Math.sin(angle)}%`;
        led.style.top = `${50 - radius * Math.cos(angle)}%`;
        led.onclick = this.#controls ? null : () => this.#open(id);
        return led;
      }),
    );
    this.#label();
  }

  #label() {
    const hass = this.#hass;
    if (!hass || !this.#config) return;
    const { name, state, problem, board } = this.#parts;
    const nameOf = (id) => hass.states[id]?.attributes.friendly_name ?? id ?? "";
    const light = hass.states[this.#config.entity];
    const effect = light?.attributes.effect ?? "off";
    name.textContent = board.ariaLabel = this.#config.name || nameOf(this.#config.entity);
    if (!light) state.textContent = "";
    else if (effect === "off") state.textContent = hass.formatEntityState(light);
    else state.textContent = effectLabel(hass, light.entity_id, effect) || effect;
    problem.textContent = this.#problem;
    problem.hidden = !this.#problem;
    board.hidden = Boolean(this.#problem);
    this.#ids.forEach((id, index) => {
      const led = board.children[index];
      led.title = led.ariaLabel = nameOf(id);
      led.disabled = !hass.states[id];
    });
    if (!this.#controls) return;
    this.#painter.update();
    this.#controls.update(hass, this.#ids);
    this.#controls.element.hidden = Boolean(this.#problem) || !light;
  }

  #open(entityId) {
    this.dispatchEvent(new CustomEvent("hass-more-info", { detail: { entityId }, bubbles: true, composed: true }));
  }
}

function register() {
  if (customElements.get(TAG)) return;
  customElements.define(TAG, Lp50xxCard);
  (window.customCards ??= []).push({
    type: TAG,
    // Read when the picker opens, by which time the user's language is known.
    get name() {
      return text("card");
    },
    get description() {
      return text("description");
    },
    preview: true,
  });
}

// The frontend swaps the element registry as it starts, and would lose an earlier definition.
// Cast has no such element to wait for, and has started by the time that it loads a card.
if (document.querySelector("home-assistant")) customElements.whenDefined("home-assistant").then(register);
else register();
