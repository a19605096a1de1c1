// What a click, a drag or a key does to the things on a map. docs/globe.md lists the events sent.

import { ZoneEditor } from "./zone_editor.js";

export class Gestures {
  editor = new ZoneEditor();
  // The landing that is being dragged, as { name, at }. It stays there until the server answers.
  moved = null;

  #stage;
  #host;
  #grip = null;
  #pointed; // the panel and the pixel that the tip is for
  #sketchSeen; // the state of the study in which the sketch was begun

  constructor(stage, host) {
    this.#stage = stage;
    this.#host = host;
  }

  get isDragging() {
    return this.#grip !== null;
  }

  show(data, before) {
    if (data.mode !== before?.mode) this.editor.sketch = [];
    if (this.isDragging) return;
    this.moved = null;
    this.editor.showZones(data.zones);
  }

  pointAt(panel, pixel) {
    const thing = this.#stage.thingAt(panel, pixel);
    const { tip = "" } = thing;
    panel.root.classList.toggle("pointing", tip !== "");
    this.#stage.controls.showTip(tip, panel.root, pixel);
    this.#pointed = { panel, pixel };
    return thing;
  }

  // A tip holds figures, which must change with the maps even if the pointer has not moved.
  refreshTip() {
    const { controls, shownPanels } = this.#stage;
    if (!controls.tip.textContent) return;
    const { panel, pixel } = this.#pointed;
    if (shownPanels.includes(panel)) this.pointAt(panel, pixel);
    else controls.hideTip();
  }

  click(panel, pixel) {
    const { camera, data } = this.#stage;
    const position = camera.projection.unproject(pixel);
    if (!position) return;
    const { role, node, pair } = this.pointAt(panel, pixel);
    if (data.mode === "draw") {
      if (!this.editor.sketch.length) this.#sketchSeen = data.seen;
      if (role !== "handles") this.editor.sketch.push(position);
      this.#stage.repaint();
    } else if (role === "landings") {
      this.#send({ kind: "landing", name: panel.names[node] });
    } else if (data.mode === "place") {
      camera.isPinned = true;
      this.#send({ kind: "place", at: position });
    } else if (pair) {
      this.#send({ kind: "link", pair });
    }
  }

  // Take hold of the landing or the zone's corner at a pixel, and return whether there was one.
  pickUp(panel, pixel) {
    const { mode, seen } = this.#stage.data;
    const thing = mode === "look" ? {} : this.#stage.thingAt(panel, pixel);
    let grip = null;
    if (thing.role === "handles") grip = this.editor.grip(thing);
    if (thing.role === "landings" && mode === "place") {
      const name = panel.names[thing.node];
      grip = {
        moveTo: (at) => (this.moved = { name, at }),
        release: () => ({ kind: "move", ...this.moved }),
      };
    }
    this.#grip = grip && { ...grip, seen, hasMoved: false };
    return this.isDragging;
  }

  drag(pixel) {
    const position = this.#stage.camera.projection.unproject(pixel);
    if (!this.#grip || !position) return;
    this.#grip.moveTo(position);
    this.#grip.hasMoved = true;
    this.#stage.controls.hideTip();
    this.#stage.repaint();
  }

  putDown() {
    const grip = this.#grip;
    this.#grip = null;
    if (!grip?.hasMoved) return;
    this.#stage.camera.isPinned = true;
    this.#send(grip.release(), grip.seen);
  }

  removeCornerAt(panel, pixel) {
    const thing = this.#stage.thingAt(panel, pixel);
    const event = thing.role === "handles" && this.editor.removeCorner(thing);
    if (!event) return;
    this.#send(event);
    this.#stage.controls.hideTip();
    this.#stage.repaint();
  }

  finishSketch() {
    if (!this.editor.canFinish) return;
    this.#send({ kind: "zone", ring: this.editor.sketch }, this.#sketchSeen);
    this.clearSketch();
  }

  clearSketch() {
    this.editor.sketch = [];
    this.#stage.repaint();
  }

  // `seen` names the state of the study in which the gesture began.
  #send(event, seen = this.#stage.data.seen) {
    this.#host.send?.({ ...event, seen });
  }
}
