// One to three maps under one camera. docs/globe.md says what each module here does.

import { Camera } from "./camera.js";
import { Controls } from "./controls.js";
import { Described } from "./described.js";
import { addElement } from "./drawing.js";
import { Gestures } from "./gestures.js";
import { Globes, webGlCanvas } from "./globes.js";
import { listenToKeyboard } from "./keyboard.js";
import { legendInView } from "./keys.js";
import { sight } from "./overlay.js";
import { Panel } from "./panel.js";
import { Pictures } from "./pictures.js";
import { listenToPointer } from "./pointer.js";
import { Projection } from "./projection.js";
import { saveSlide } from "./slide.js";
import { flatMapsForSlide, globesForSlide } from "./slide_maps.js";

// The camera must rest this long before a sharper picture is asked for, since that costs a rerun.
const REST_MS = 450;
// A PNG is made with the pictures that there are, if the server takes longer to shade its own.
const LONGEST_PICTURE_WAIT_MS = 20_000;

export class Stage {
  root = document.createElement("div");
  panels = [];
  data = null;
  globes = null; // until deck.gl has loaded, and without WebGL
  described = null;
  regions = [];
  painted = Promise.resolve(); // settles when all the painting asked for so far is done

  #host;
  #row = addElement(this.root, "div", "row");
  #canvas = webGlCanvas();
  #sizes = new ResizeObserver(() => this.#follow());
  #subject = ""; // The camera is framed afresh when this changes.
  #drawing = ""; // what the maps were last asked to show, and at what size
  #settlePainted = null;
  #restTimer;
  #viewAsked = "";
  #isSaving = false;

  // The host is the page round the stage. It has `fetchFile(address)` and `loadDeckGl()`. With a
  // server it also has `send(event)`, `ask(name, value)` and `noteGesture()`.
  constructor(host) {
    this.#host = host;
    this.root.className = "stage";
    this.root.dataset.drawn = "";
    this.pictures = new Pictures(host.fetchFile, () => this.repaint());
    this.gestures = new Gestures(this, host);
    this.camera = new Camera(() => {
      host.noteGesture?.();
      this.controls.hideTip();
      this.repaint();
    });
    this.controls = new Controls(this, () => this.#restyle());
    this.#addPanel();
    this.controls.standOn(this.panels[0].root);
    document.fonts.addEventListener("loadingdone", () => this.repaint());
  }

  get isFlat() {
    return this.#canvas === null;
  }

  get isPainting() {
    return this.#settlePainted !== null;
  }

  get shownPanels() {
    return this.panels.slice(0, this.data.panels.length);
  }

  show(data) {
    const before = this.data;
    this.data = data;
    Object.assign(this.root.dataset, {
      mode: data.mode,
      panels: data.panels.length,
      style: data.style.name,
      flat: this.isFlat,
    });
    this.root.style.setProperty("--reserve", `${data.reserve}px`);
    this.root.style.setProperty("--space", data.mapped ? data.style.space : data.style.sea);
    while (this.panels.length < data.panels.length) this.#addPanel();
    this.panels.forEach((panel, index) => panel.show(data.panels[index]));
    this.controls.look.offer(data.figureChoices, Boolean(this.#host.ask));
    const wasMoved = this.gestures.moved || this.gestures.editor.isEdited;
    this.gestures.show(data, before);
    if (wasMoved) this.#drawing = "";
    this.controls.show();
    if (!before && !this.isFlat) this.#startGlobes();
    this.#follow();
  }

  #addPanel() {
    const panel = new Panel(this.#row);
    this.panels.push(panel);
    this.#sizes.observe(panel.root);
    listenToPointer(this, panel);
    listenToKeyboard(this, panel);
  }

  async #startGlobes() {
    const goFlat = () => {
      this.globes?.close();
      this.globes = this.#canvas = this.camera.projection = null;
      this.show(this.data);
    };
    this.#canvas.addEventListener("webglcontextlost", goFlat, { once: true });
    // A map can do without the names of countries and seas.
    const regions = this.#host.fetchFile(this.data.regions)
      .then(async (file) => JSON.parse(await file.text()))
      .catch(() => []);
    try {
      [this.regions] = await Promise.all([regions, this.#host.loadDeckGl()]);
    } catch {
      return goFlat();
    }
    if (this.isFlat) return;
    this.described = new Described();
    this.globes = new Globes(this.#row, this.#canvas, {
      onCamera: (camera) => this.camera.steer(camera),
    });
    this.#follow();
  }

  // Bring the maps up to date with the data and with their size.
  #follow() {
    const { data } = this;
    if (!data || !this.panels[0].root.clientWidth) return;
    const rectangles = this.shownPanels.map((panel) => panel.rectangleIn(this.#row));
    // Most reruns change nothing on the maps, and a frame is slow without a graphics card.
    const drawing = JSON.stringify([{ ...data, attempts: 0, seen: 0 }, rectangles, this.isFlat]);
    if (this.#askForLook() || drawing === this.#drawing) return;
    this.root.dataset.drawn = "";
    if (this.isFlat) this.#showFlatMaps();
    else if (this.globes && data.deck) this.#showGlobes(rectangles[0]);
    else return;
    this.#drawing = drawing;
  }

  // Tell the server how this browser draws, if it does not know, and return whether it did not.
  #askForLook() {
    const { style, figures } = this.controls.look;
    const known = this.data.look;
    const differs = known && (known.style !== style || known.flat !== this.isFlat ||
      (this.isFlat && known.figures !== figures));
    if (!differs) return false;
    this.root.dataset.drawn = this.#drawing = "";
    this.#host.ask("look", { style, figures, flat: this.isFlat });
    return true;
  }

  #restyle() {
    this.#host.noteGesture?.();
    if (!this.#askForLook()) this.#follow();
    this.repaint();
  }

  async #showFlatMaps() {
    const { data } = this;
    const maps = data.flatMaps ?? [];
    const pens = maps.map((map) => ({ pens: new Set(map.pens) }));
    this.controls.showLegend(legendInView(data.legend, pens));
    const showing = maps.map(({ url }, index) => this.panels[index].showFlat(url, this.#host));
    this.painted = Promise.allSettled(showing);
    await this.painted;
    if (this.data.flatMaps?.[0].url === maps[0]?.url) this.root.dataset.drawn = this.data.headline;
  }

  #showGlobes({ width, height }) {
    const { data, described } = this;
    const patchBefore = this.pictures.patchAddress;
    described.update(data.deck);
    this.pictures.want(described.pictures);
    if (this.pictures.patchAddress !== patchBefore) this.#viewAsked = "";

    const subject = JSON.stringify([data.frame, data.mapped, data.panels.length]);
    const projectionAt = (camera) => new Projection(described.views[0], camera, width, height);
    this.camera.follow(projectionAt, data, subject !== this.#subject);
    this.#subject = subject;
    this.#paint();
    this.painted.then(() => this.gestures.refreshTip());
  }

  // Painting

  repaint() {
    if (this.globes && this.camera.projection && this.#drawing) this.#paint();
  }

  // However many changes come before deck.gl's next frame, it draws once.
  #paint() {
    const { data, described, gestures, camera: { projection, scales } } = this;
    const panels = this.shownPanels;
    const frame = this.frameOf(projection, devicePixelRatio);
    const sights = panels.map((panel, index) => {
      const scene = described.scenes[index];
      return sight(projection, { ...scene, landings: panel.withMoved(scene, gestures.moved) });
    });
    const layers = [
      ...frame.layers,
      ...sights.flatMap((seen) => seen.layers),
      ...gestures.editor.layers(projection, data.style),
    ];
    const maps = panels.map((panel, index) => ({
      view: described.views[index],
      rectangle: panel.rectangleIn(this.#row),
    }));

    clearTimeout(this.#restTimer);
    if (!this.#settlePainted) this.painted = new Promise((done) => (this.#settlePainted = done));
    this.globes.draw({ maps, layers, camera: projection.camera, scales }, (isLoaded) => {
      this.controls.show();
      panels.forEach((panel, index) => panel.letter(frame, sights[index], index === 0));
      this.controls.showLegend(legendInView(data.legend, sights));
      if (isLoaded && frame.complete && this.#drawing) this.root.dataset.drawn = data.headline;
      this.#settlePainted?.();
      this.#settlePainted = null;
      clearTimeout(this.#restTimer);
      this.#restTimer = setTimeout(() => this.#sharpen(), REST_MS);
    });
  }

  // Return what the maps of one frame share. overlay.js lists it.
  frameOf(projection, ratio) {
    const { data, regions } = this;
    const { figures } = this.controls.look;
    return { ...this.pictures.under(projection.box), projection, ratio, data, regions, figures };
  }

  #sharpen() {
    if (this.camera.projection && !this.#isSaving) this.#askForPatch(this.camera.projection.box);
  }

  // Ask the server for a sharp picture of a box, if one is needed, and return whether it was asked.
  #askForPatch(box) {
    const view = { box, frame: this.data.frame };
    const isNew = JSON.stringify(view) !== this.#viewAsked;
    const isNeeded = this.root.isConnected && this.data.mapped && this.pictures.needsPatchFor(box);
    if (!(isNew && isNeeded && this.#host.ask?.("view", view))) return false;
    this.#viewAsked = JSON.stringify(view);
    return true;
  }

  // Return the row that a pixel of a map points at, with its layer's `role`, or else {}.
  thingAt(panel, [x, y]) {
    const { x: left, y: top } = panel.rectangleIn(this.#row);
    return this.globes?.pick([left + x, top + y]) ?? {};
  }

  // The PNG

  async saveSlide() {
    if (this.#isSaving) return;
    this.#isSaving = this.controls.save.disabled = true;
    this.#host.noteGesture?.();
    try {
      await this.#until(() => this.root.dataset.drawn);
      const pictureOf = (box) => this.#pictureOf(box);
      await saveSlide(
        this,
        (width, height) =>
          this.isFlat
            ? flatMapsForSlide(this, width, height)
            : globesForSlide(this, width, height, pictureOf),
      );
    } finally {
      this.#isSaving = this.controls.save.disabled = false;
      this.repaint();
    }
  }

  // Wait for a sharp picture of a box, since a slide has another shape than the page's map.
  async #pictureOf(box) {
    const before = this.pictures.patchAddress;
    if (this.#askForPatch(box)) await this.#until(() => this.pictures.patchAddress !== before);
    await this.#until(() => this.pictures.under(box).complete);
  }

  async #until(isDone) {
    const deadline = performance.now() + LONGEST_PICTURE_WAIT_MS;
    while (!isDone() && performance.now() < deadline) await new Promise(requestAnimationFrame);
  }
}
