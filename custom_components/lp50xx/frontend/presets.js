// Saving and deleting presets. Each is a button that gives way to a small form.

import { build, menuMarkup, offer, partsOf } from "./dom.js";
import { text } from "./texts.js";

const CANCEL = `<button type="reset" class="action quiet" data-text="cancel"></button>`;

const folded = (name) => name.trim().replace(/\s+/g, " ").toLowerCase();

export class Presets {
  element = build(`<div class="presets">
    <div class="line offers">
      <button class="action offer-save"><ha-icon icon="mdi:content-save-outline"></ha-icon><span data-text="savePreset"></span></button>
      <button class="action quiet offer-delete" data-label="deletePreset"><ha-icon icon="mdi:delete-outline"></ha-icon></button>
    </div>
    <form class="line save" hidden>
      <label class="field"><span data-text="presetName"></span><input class="typed" autocomplete="off" enterkeyhint="done" required></label>
      ${CANCEL}<button type="submit" class="action keep"></button>
    </form>
    <form class="line delete" hidden>
      ${menuMarkup("preset")}${CANCEL}<button type="submit" class="action" data-text="delete"></button>
    </form></div>`);
  #parts = partsOf(this.element, "offers", "offer-save", "offer-delete", "save", "typed", "keep", "delete", "preset");
  #names = [];
  #showing;

  // `onSave` and `onDelete` take a name, and resolve to whether it was done.
  constructor({ onSave, onDelete, onCancel }) {
    const parts = this.#parts;
    this.#wire({ button: parts["offer-save"], form: parts.save, field: parts.typed, submit: onSave, onCancel });
    this.#wire({ button: parts["offer-delete"], form: parts.delete, field: parts.preset, submit: onDelete, onCancel });
    parts.typed.oninput = () => this.#warnOfReplacing();
  }

  update({ names, showing }) {
    this.#names = names;
    this.#showing = showing;
    this.#parts["offer-delete"].hidden = !names.length;
    offer(this.#parts.preset, names.map((name) => new Option(name, name)));
    this.#warnOfReplacing();
  }

  #warnOfReplacing() {
    const { typed, keep } = this.#parts;
    const label = text(this.#names.map(folded).includes(folded(typed.value)) ? "replace" : "save");
    if (keep.textContent !== label) keep.textContent = label;
  }

  #wire({ button, form, field, submit, onCancel }) {
    const { offers, preset } = this.#parts;
    const close = () => {
      [form.hidden, offers.hidden] = [true, false];
      // The button to delete may be about to go, with the last preset.
      offers.firstElementChild.focus();
    };
    button.onclick = () => {
      [form.hidden, offers.hidden] = [false, true];
      field.value = field !== preset ? "" : this.#names.includes(this.#showing) ? this.#showing : this.#names[0];
      this.#warnOfReplacing();
      field.focus();
    };
    let sending = false;
    form.onsubmit = async (event) => {
      event.preventDefault();
      if (sending) return;
      sending = true;
      if (await submit(field.value)) close();
      sending = false;
    };
    form.onreset = () => {
      close();
      onCancel();
    };
    form.onkeydown = (event) => {
      // Home Assistant's one-letter shortcuts are not meant while a name is typed or looked up.
      event.stopPropagation();
      if (event.key !== "Escape") return;
      event.preventDefault();
      form.reset();
    };
  }
}
