// One map on the page, with its title above and its facts below.

import { addElement } from "./drawing.js";
import { letter } from "./overlay.js";

export class Panel {
  names = []; // of the landings, by number
  // What was in view when the panel was last drawn, and what was written on it.
  spots = [];
  units = [];
  strokes = [];
  written = { landings: [], others: [] };

  #flatAddress = "";

  constructor(row) {
    this.column = addElement(row, "section");
    this.title = addElement(this.column, "h2");
    this.root = addElement(this.column, "div", "map");
    this.flatMap = addElement(this.root, "img");
    this.canvas = addElement(this.root, "canvas");
    this.canvas.tabIndex = 0;
    // An application, so that a screen reader passes the arrow keys on.
    this.canvas.setAttribute("role", "application");
    this.canvas.setAttribute("aria-describedby", "keyboard-help");
    addElement(this.root, "div", "crosshair");
    this.under = addElement(this.column, "div", "under");
  }

  // With no data, the panel is hidden.
  show(data) {
    this.column.hidden = !data;
    if (!data) return;
    const { names, title, status, facts, notes, description } = data;
    this.names = names;
    this.flatMap.alt = description;
    this.title.textContent = title;
    this.canvas.setAttribute("aria-label", description);
    this.under.replaceChildren();
    if (status) addElement(this.under, "p", "status", status);
    const list = addElement(this.under, "dl");
    for (const [label, value] of facts) {
      addElement(list, "dt", "", label);
      addElement(list, "dd", "", value);
    }
    for (const note of notes) addElement(this.under, "p", "", note);
    this.under.hidden = !status && !facts.length && !notes.length;
  }

  async showFlat(address, { fetchFile }) {
    if (address !== this.#flatAddress) {
      this.#flatAddress = address;
      const file = await fetchFile(address);
      if (address !== this.#flatAddress) return;
      URL.revokeObjectURL(this.flatMap.src);
      this.flatMap.src = URL.createObjectURL(file);
    }
    await this.flatMap.decode();
  }

  // Return a scene's landings, with the one that is being dragged where the user has it.
  withMoved({ landings }, moved) {
    const isMoved = ({ node }) => this.names[node] === moved?.name;
    return landings.map((landing) => (isMoved(landing) ? { ...landing, at: moved.at } : landing));
  }

  letter(frame, seen, withDepthKey) {
    const obstacles = [...this.root.querySelectorAll(".tools, .hint")].map((element) => ({
      left: element.offsetLeft,
      top: element.offsetTop,
      right: element.offsetLeft + element.offsetWidth,
      bottom: element.offsetTop + element.offsetHeight,
    }));
    this.written = letter(this.canvas, frame, seen, { withDepthKey, obstacles });
    this.spots = seen.spots.map((spot) => ({ ...spot, name: this.names[spot.node] }));
    this.units = seen.units;
    this.strokes = seen.strokes;
  }

  pixelOf({ clientX, clientY }) {
    const { left, top } = this.root.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  // Return where the map lies within an element that holds it.
  rectangleIn(holder) {
    const outer = holder.getBoundingClientRect();
    const { left, top } = this.root.getBoundingClientRect();
    const { clientWidth: width, clientHeight: height } = this.root;
    return { x: left - outer.left, y: top - outer.top, width, height };
  }
}
