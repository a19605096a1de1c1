// The Style menu: the map's style, the figures on its cables, and the PNG's title.
// These are one browser's choices and no part of the study. It remembers the first two.

import { addElement } from "./drawing.js";

const STORAGE_KEY = "landfall-look";
const STYLES = { dark: "Dark", light: "Light" };
const MAX_TITLE_LETTERS = 160;

export class Look {
  style = "dark";
  figures = "";

  #onChange;
  #form;
  #title;

  constructor(parent, onChange) {
    this.#onChange = onChange;
    this.menu = addElement(parent, "details", "look");
    addElement(this.menu, "summary", "", "Style");
    this.#form = addElement(this.menu, "div");
    document.addEventListener("pointerdown", (event) => {
      if (!event.composedPath().includes(this.menu)) this.menu.open = false;
    }, true);
    this.menu.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") this.menu.open = false;
    });
  }

  get title() {
    return this.#title.value.trim();
  }

  // Fill the menu, the first time that it is called. Only a server can change the style.
  offer(figureChoices, canRestyle) {
    if (this.#title) return;
    const saved = canRestyle ? recalled() : {};
    if (canRestyle) this.#addChoice("Map", "style", STYLES, saved);
    this.#addChoice("On each cable", "figures", { "": "Nothing", ...figureChoices }, saved);
    const label = addElement(this.#form, "label", "title", "Title of the PNG");
    this.#title = addElement(label, "input");
    this.#title.placeholder = "The page’s headline";
    this.#title.maxLength = MAX_TITLE_LETTERS;
  }

  #addChoice(legend, name, choices, saved) {
    if (Object.hasOwn(choices, saved[name])) this[name] = saved[name];
    const group = addElement(this.#form, "fieldset");
    addElement(group, "legend", "", legend);
    for (const [value, text] of Object.entries(choices)) {
      const label = addElement(group, "label");
      const input = addElement(label, "input");
      Object.assign(input, { type: "radio", name, checked: value === this[name] });
      label.append(text);
      input.addEventListener("change", () => {
        this[name] = value;
        remember({ style: this.style, figures: this.figures });
        this.#onChange();
      });
    }
  }
}

// A browser may forbid storage, and then the choices last as long as the tab.

function recalled() {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY)) ?? {};
  } catch {
    return {};
  }
}

function remember(choices) {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(choices));
  } catch {
    // Nothing is lost but the memory.
  }
}
