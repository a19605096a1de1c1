// One map on the page, with its title above and its facts below.

import { addElement } from "./drawing.js";
import { areaAt, strokeAt } from "./lines.js";
import { nearestSpot } from "./marks.js";
import { paintScene } from "./painting.js";

export class Panel {
  scene = null;
  // What was in view when the panel was last painted.
  areas = [];
  strokes = [];
  spots = [];
  units = [];
  named = [];
  pensInView = new Set();

  constructor(row) {
    this.column = addElement(row, "section");
    this.title = addElement(this.column, "h2");
    this.root = addElement(this.column, "div", "map");
    this.canvas = addElement(this.root, "canvas");
    this.canvas.tabIndex = 0;
    // An application, so that a screen reader passes the arrow keys on.
    this.canvas.setAttribute("role", "application");
    this.canvas.setAttribute("aria-describedby", "keyboard-help");
    addElement(this.root, "div", "crosshair");
    this.under = addElement(this.column, "div", "under");
  }

  show({ scene, title, status, facts, notes, description }) {
    this.scene = scene;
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

  paint(frame, withDepthKey) {
    const obstacles = [...this.root.querySelectorAll(".tools, .hint")].map((element) => ({
      left: element.offsetLeft,
      top: element.offsetTop,
      right: element.offsetLeft + element.offsetWidth,
      bottom: element.offsetTop + element.offsetHeight,
    }));
    Object.assign(this, paintScene(this.canvas, frame, this.scene, { withDepthKey, obstacles }));
  }

  pixelOf({ clientX, clientY }) {
    const { left, top } = this.root.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  // Return what is at a pixel, as { tip, landing, pair }, each where it has one.
  thingAt(pixel) {
    const spot = nearestSpot([...this.spots, ...this.units], pixel);
    if (this.spots.includes(spot)) return { tip: spot.name, landing: spot.name };
    return spot ?? strokeAt(this.strokes, pixel) ?? areaAt(this.areas, pixel) ?? {};
  }
}
