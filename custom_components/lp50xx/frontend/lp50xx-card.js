// A dashboard card that shows what a Bank's or group's LEDs emit right now.

const TAG = "lp50xx-card";
const LAYOUTS = ["ring", "row"];

const STYLE = `
  :host { display: block; }
  ha-card { height: 100%; box-sizing: border-box; padding: 8px 16px 16px; }
  button { font: inherit; color: inherit; background: none; border: 0; padding: 0; cursor: pointer; }
  button:focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }
  .title {
    display: flex; align-items: baseline; justify-content: space-between; gap: 12px;
    width: 100%; padding: 10px 0; margin-bottom: 4px; border-radius: 4px; text-align: start;
  }
  .name { font-weight: 500; font-size: 1.15em; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .state { color: var(--secondary-text-color); flex: none; }
  .problem { color: var(--error-color); margin: 0; overflow-wrap: anywhere; }
  [hidden] { display: none !important; }

  /* The board is dark in both themes, as light only shows against the dark. */
  .board { background: #16181d; box-shadow: inset 0 0 0 1px #ffffff1f; direction: ltr; }
  .board.ring { position: relative; aspect-ratio: 1; max-width: 340px; margin: auto; border-radius: 50%; }
  .board.row { display: flex; flex-wrap: wrap; justify-content: center; padding: 10px; border-radius: 12px; }
  .led { display: grid; place-items: center; aspect-ratio: 1; border-radius: 50%; }
  .led:focus-visible { outline-color: white; outline-offset: 0; }
  .ring .led { position: absolute; width: var(--size); translate: -50% -50%; }
  .row .led { width: clamp(28px, 100% / var(--count), 56px); }
  .led::before {
    content: ""; width: 68%; aspect-ratio: 1; border-radius: 50%;
    background: linear-gradient(var(--light, #000) 0 0) #2a2d34; background-blend-mode: screen;
    box-shadow: 0 0 14px 1px var(--light, transparent);
  }
  .led.away::before { background: none; box-shadow: none; outline: 1px dashed #777; }
`;

const isOurs = (hass, id) => id.startsWith("light.") && hass.entities[id]?.platform === "lp50xx";

class Lp50xxCard extends HTMLElement {
  #config;
  #hass;
  #inView = false;
  #subscription = null;
  #ids = [];
  #problem = "";
  #parts;
  #observer = new IntersectionObserver((entries) => {
    this.#inView = entries.at(-1).isIntersecting;
    this.#follow();
  });
  #onVisibility = () => this.#follow();

  static getStubConfig(hass) {
    const size = (id) => hass.states[id].attributes.group_entities?.length ?? 1;
    const lights = Object.keys(hass.states).filter((id) => isOurs(hass, id));
    return { entity: lights.sort((a, b) => size(b) - size(a))[0] ?? "", layout: "ring" };
  }

  static getConfigForm() {
    const labels = { entity: "Bank or group", name: "Name", layout: "Layout" };
    const options = [{ value: "ring", label: "Ring" }, { value: "row", label: "Row" }];
    return {
      schema: [
        { name: "entity", required: true, selector: { entity: { filter: { integration: "lp50xx", domain: "light" } } } },
        { name: "name", selector: { text: {} } },
        { name: "layout", selector: { select: { mode: "dropdown", options } } },
      ],
      computeLabel: ({ name }) => labels[name],
    };
  }

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    // Only this fixed markup is parsed. Names and messages are set as text.
    root.innerHTML = `<style>${STYLE}</style><ha-card>
      <button class="title"><span class="name"></span><span class="state"></span></button>
      <p class="problem" role="alert" hidden></p><div class="board" role="group"></div></ha-card>`;
    const names = ["title", "name", "state", "problem", "board"];
    this.#parts = Object.fromEntries(names.map((name) => [name, root.querySelector(`.${name}`)]));
    this.#parts.title.addEventListener("click", () => this.#open(this.#config.entity));
  }

  setConfig(config) {
    const entity = String(config.entity ?? "").trim().toLowerCase();
    const layout = String(config.layout ?? "ring").trim().toLowerCase();
    if (!entity.startsWith("light.")) throw new Error("entity must be a light of the LP50xx integration");
    if (!LAYOUTS.includes(layout)) throw new Error(`layout must be ${LAYOUTS.join(" or ")}`);
    if (entity !== this.#config?.entity) {
      this.#unsubscribe();
      this.#ids = [];
    }
    this.#config = { entity, layout, name: config.name };
    this.#parts.board.className = `board ${layout}`;
    this.#build();
    this.#follow();
  }

  set hass(hass) {
    const entity = this.#config?.entity;
    // A subscription that was refused gets another try when its light turns up.
    if (hass.states[entity] && this.#hass && !this.#hass.states[entity]) this.#unsubscribe();
    this.#hass = hass;
    this.#label();
    this.#follow();
  }

  getCardSize() {
    return this.#config?.layout === "row" ? 3 : 8;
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
        .catch((error) => {
          if (this.#subscription !== subscription) return;
          this.#problem = error.message ?? "";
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
        led.onclick = () => this.#open(id);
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
    else state.textContent = hass.formatEntityAttributeValue(light, "effect");
    problem.textContent = this.#problem;
    problem.hidden = !this.#problem;
    board.hidden = Boolean(this.#problem);
    this.#ids.forEach((id, index) => {
      const led = board.children[index];
      led.title = led.ariaLabel = nameOf(id);
      led.disabled = !hass.states[id];
    });
  }

  #open(entityId) {
    this.dispatchEvent(new CustomEvent("hass-more-info", { detail: { entityId }, bubbles: true, composed: true }));
  }
}

// The frontend swaps the element registry as it starts, and would lose an earlier definition.
customElements.whenDefined("home-assistant").then(() => {
  if (customElements.get(TAG)) return;
  customElements.define(TAG, Lp50xxCard);
  (window.customCards ??= []).push({
    type: TAG,
    name: "LP50xx LEDs",
    description: "Shows a Bank or group as a ring or a row, with what its LEDs emit right now.",
    preview: true,
  });
});
