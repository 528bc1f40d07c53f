// Small helpers for the card's elements.

import { text } from "./texts.js";

// Only fixed markup may come here. Names and messages are set as text.
export function build(markup) {
  const template = document.createElement("template");
  template.innerHTML = markup;
  return document.importNode(template.content.firstElementChild, true);
}

export const partsOf = (root, ...names) =>
  Object.fromEntries(names.map((name) => [name, root.querySelector(`.${name}`)]));

// `data-text` names an element's text, `data-tip` its tooltip, and `data-label` its tooltip and spoken name.
export function translate(root) {
  for (const each of root.querySelectorAll("[data-text]")) each.textContent = text(each.dataset.text);
  for (const each of root.querySelectorAll("[data-tip]")) each.title = text(each.dataset.tip);
  for (const each of root.querySelectorAll("[data-label]")) each.title = each.ariaLabel = text(each.dataset.label);
}

export const menuMarkup = (name) => `<label class="field"><span data-text="${name}"></span>
  <select class="${name}" data-label="${name}"></select><ha-icon icon="mdi:menu-down"></ha-icon></label>`;

export function group(label, options) {
  const element = Object.assign(document.createElement("optgroup"), { label });
  element.append(...options);
  return element;
}

// Leaves a menu alone unless its options differ, as replacing them would close it.
export function offer(select, options) {
  const isSame = (option, index) => option.isEqualNode(select.children[index]);
  if (options.length === select.children.length && options.every(isSame)) return;
  select.replaceChildren(...options);
}
