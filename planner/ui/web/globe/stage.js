// One to three maps under one camera, and what the user's gestures do to them.

import { saveBlob } from "../files.js";
import { onLeavingPage } from "../leaving.js";
import { Controls } from "./controls.js";
import { addElement, clamp } from "./drawing.js";
import { FlatBackdrop } from "./flat_backdrop.js";
import { framing, showsAll, zoomRange } from "./framing.js";
import { GlobeBackdrop } from "./globe_backdrop.js";
import { listenToKeyboard } from "./keyboard.js";
import { legendInView } from "./keys.js";
import { nearestSpot } from "./marks.js";
import { Panel } from "./panel.js";
import { Pictures } from "./pictures.js";
import { listenToPointer } from "./pointer.js";
import { paintSlide, SLIDE_RATIO, slideFileName } from "./slide.js";
import { ZoneEditor } from "./zone_editor.js";

// The camera must rest this long before a sharper picture is asked for, since that costs a rerun.
const REST_MS = 450;
// Unless the user has moved the camera, it is framed again when a landing comes this near an edge.
const EDGE_PX = 12;
// For a stage that is not on the page yet.
const ASSUMED_SIZE = [800, 600];

export class Stage {
  root = document.createElement("div");
  panels = [];
  editor = new ZoneEditor();
  data = null;
  camera = null;
  moved = false; // whether the user has chosen the view
  painted = Promise.resolve(); // settles when all the painting asked for so far is done

  #api;
  #row = addElement(this.root, "div", "row");
  #controls;
  #pictures = new Pictures(() => this.#repaint());
  #flat = new FlatBackdrop();
  #globe; // undefined until it is first needed, and null without WebGL
  #sizes = new ResizeObserver(() => this.#keepInView());
  #framed = { size: "", scale: 0 };
  #paintIsQueued = false;
  #restTimer;
  #viewAsked = "";
  #isLeaving = false; // whether another page has been asked for

  constructor() {
    this.root.className = "stage";
    this.root.dataset.drawn = "";
    this.#addPanel();
    this.#controls = new Controls(this, this.panels[0].root);
    document.fonts.addEventListener("loadingdone", () => this.#repaint());
    onLeavingPage(() => (this.#isLeaving = true));
  }

  // What the server sends

  show(api) {
    const { data } = api;
    const before = this.data;
    this.#api = api;
    this.data = data;
    this.#isLeaving = false;
    this.root.dataset.mode = data.mode;
    this.root.dataset.panels = data.panels.length;
    this.root.dataset.drawn = "";
    this.root.style.setProperty("--reserve", `${data.reserve}px`);

    this.#pictures.want(data.pictures);
    if (data.mapped && this.#globe === undefined) this.#startGlobe();
    if (data.mode !== before?.mode) this.editor.sketch = [];
    this.editor.showZones(data.zones);
    while (this.panels.length < data.panels.length) this.#addPanel();
    this.panels.forEach((panel, index) => {
      panel.column.hidden = index >= data.panels.length;
      if (!panel.column.hidden) panel.show(data.panels[index]);
    });

    const sameSubject = data.frame === before?.frame && data.mapped === before.mapped &&
      data.panels.length === before.panels.length;
    if (sameSubject) this.#keepInView();
    else this.fit();
  }

  #addPanel() {
    const panel = new Panel(this.#row);
    this.panels.push(panel);
    this.#sizes.observe(panel.root);
    listenToPointer(this, panel);
    listenToKeyboard(this, panel);
  }

  #startGlobe() {
    const goFlat = () => {
      this.#globe = null;
      this.fit();
    };
    this.#globe = GlobeBackdrop.create(goFlat);
  }

  // The camera

  get #backdrop() {
    return (this.data.mapped && this.#globe) || this.#flat;
  }

  get #size() {
    const { clientWidth, clientHeight } = this.panels[0].root;
    return clientWidth && clientHeight ? [clientWidth, clientHeight] : ASSUMED_SIZE;
  }

  get projection() {
    return new this.#backdrop.Projection(this.camera, ...this.#size);
  }

  fit() {
    const camera = framing(this.#backdrop.Projection, this.data.fit, ...this.#size);
    this.#framed = { size: String(this.#size), scale: camera.scale };
    this.moveCamera(camera);
    this.moved = false;
  }

  moveCamera(camera) {
    this.camera = camera;
    this.moved = true;
    this.#isLeaving = false; // A link to the same page brings no new data to `show`.
    this.hideTip();
    this.#repaint();
  }

  // Bring what is under one pixel to another, magnified by a factor as far as the range allows.
  carry(from, to, factor = 1) {
    const { projection, camera } = this;
    const [least, most] = zoomRange(projection, this.data.cellDegrees, this.#framed.scale);
    // A camera that is already outside the range, as after a resize, is not made to jump.
    const scale = clamp(
      camera.scale * factor,
      Math.min(least, camera.scale),
      Math.max(most, camera.scale),
    );
    this.moveCamera(projection.carried(from, to, scale));
  }

  zoom(factor, pixel = this.projection.centre) {
    this.carry(pixel, pixel, factor);
  }

  #keepInView() {
    if (!this.data || !this.panels[0].root.clientWidth) return;
    const resized = this.#framed.size !== String(this.#size);
    if (!this.moved && (resized || !showsAll(this.projection, this.data.fit, EDGE_PX))) this.fit();
    else this.#repaint();
  }

  // Painting

  // However many changes come before the next frame, it is painted once.
  #repaint() {
    if (!this.camera || this.#paintIsQueued) return;
    this.#paintIsQueued = true;
    this.painted = new Promise(requestAnimationFrame).then(() => {
      this.#paintIsQueued = false;
      this.#paint();
    }).catch(reportError);
    clearTimeout(this.#restTimer);
  }

  #paint() {
    const frame = this.#frameOf(this.projection, devicePixelRatio);
    const { data, projection } = frame;
    const shown = this.panels.filter((panel) => !panel.column.hidden);
    this.#controls.show(data, this.editor, this.#globe === null);
    shown.forEach((panel, index) => panel.paint(frame, index === 0));
    this.editor.draw(shown[0].canvas.getContext("2d"), projection, data.colours);
    this.#controls.showLegend(legendInView(data.legend, shown), data);

    if (this.#pictures.complete) this.root.dataset.drawn = data.headline;
    this.#restTimer = setTimeout(() => this.#askForDetail(), REST_MS);
  }

  #frameOf(projection, ratio) {
    const pictures = this.data.mapped ? this.#pictures.under(projection.box) : [];
    const backdrop = pictures.length ? this.#backdrop.render(projection, pictures, ratio) : null;
    return { projection, backdrop, ratio, data: this.data };
  }

  #askForDetail() {
    const view = { box: this.projection.box, frame: this.data.frame };
    if (!this.root.isConnected || !this.data.mapped) return;
    // The request would name the page that is being left, and so bring the user back to it.
    if (this.#isLeaving) return;
    if (!this.#pictures.needsPatchFor(view.box) || JSON.stringify(view) === this.#viewAsked) return;
    this.#viewAsked = JSON.stringify(view);
    this.#api.setStateValue("view", view);
  }

  saveSlide() {
    const style = getComputedStyle(this.root);
    const background = style.getPropertyValue("--st-background-color") || "#fff";
    const frameFor = (width, height) =>
      this.#frameOf(this.#projectionFor(width, height), SLIDE_RATIO);
    const slide = paintSlide(this.data, { text: style.color, background }, frameFor);
    const name = slideFileName(this.data.fileStem);
    slide.toBlob((blob) => saveBlob(blob, name));
  }

  // Return a projection that shows, at another size, all that the page shows.
  #projectionFor(width, height) {
    const { Projection } = this.#backdrop;
    const [shownWidth, shownHeight] = this.#size;
    const scale = this.camera.scale * Math.min(width / shownWidth, height / shownHeight);
    const camera = this.moved
      ? { ...this.camera, scale }
      : framing(Projection, this.data.fit, width, height);
    return new Projection(camera, width, height);
  }

  // Gestures, from pointer.js and keyboard.js. docs/globe.md lists the events that they send.

  #send(event) {
    this.#api.setTriggerValue("event", event);
  }

  pointAt(panel, pixel) {
    const { tip = "" } = this.editor.handleAt(pixel) ?? panel.thingAt(pixel);
    panel.root.classList.toggle("pointing", tip !== "");
    this.#controls.showTip(tip, panel.root, pixel);
  }

  hideTip() {
    this.#controls.hideTip();
  }

  click(panel, pixel) {
    const position = this.projection.unproject(pixel);
    if (!position) return;
    this.pointAt(panel, pixel);
    const { landing, pair } = panel.thingAt(pixel);
    if (this.data.mode === "draw") {
      if (!this.editor.handleAt(pixel)) this.editor.sketch.push(position);
      this.#repaint();
    } else if (landing !== undefined) {
      this.#send({ kind: "landing", name: landing });
    } else if (this.data.mode === "place") {
      this.moved = true;
      this.#send({ kind: "place", at: position });
    } else if (pair) {
      this.#send({ kind: "link", pair });
    }
  }

  // Return a grip on the landing or the zone's corner that can be dragged at a pixel, if any.
  gripAt(panel, pixel) {
    const handle = this.editor.handleAt(pixel);
    if (handle) return this.editor.grip(handle);
    const landing = this.data.mode === "place" && nearestSpot(panel.spots, pixel)?.node;
    if (!landing) return null;
    return {
      moveTo: (position) => landing.at = position,
      release: () => ({ kind: "move", name: landing.name, at: landing.at }),
    };
  }

  drag(grip, pixel) {
    const position = this.projection.unproject(pixel);
    if (position) grip.moveTo(position);
    this.hideTip();
    this.#repaint();
  }

  drop(grip) {
    this.moved = true;
    this.#send(grip.release());
  }

  // Return the positions that the keyboard steps through.
  stopsOf({ scene }) {
    const corners = this.data.zones.flatMap(({ polygons }) => polygons.flat(2));
    return corners.length ? corners : [...scene.landings, ...scene.units].map(({ at }) => at);
  }

  removeCornerAt(pixel) {
    const event = this.editor.removeCornerAt(pixel);
    if (event) this.#send(event);
    this.hideTip();
    this.#repaint();
  }

  finishSketch() {
    if (!this.editor.canFinish) return;
    this.#send({ kind: "zone", ring: this.editor.sketch });
    this.clearSketch();
  }

  clearSketch() {
    this.editor.sketch = [];
    this.#repaint();
  }
}
