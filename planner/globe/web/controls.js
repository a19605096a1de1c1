// What surrounds the maps: the buttons, the hint, the tip, the legend and the credits.

import { addElement, blankCanvas } from "./drawing.js";
import { KEYBOARD_HELP, ZOOM_STEP } from "./keyboard.js";
import { drawSample, SAMPLE } from "./keys.js";
import { Look } from "./look.js";

const TIP_OFFSET_PX = 15;
const SAMPLE_RATIO = 2;
const STILL_PICTURE = "This browser has no WebGL, so the map is a still picture.";
// Only a server can draw one.
const NO_MAP = "This browser has no WebGL, which the globe needs. Open this file in another.";

export class Controls {
  #stage;
  #root;
  #onFirstMap = document.createDocumentFragment();
  #legendShown = "";

  constructor(stage, onRestyle) {
    const { camera, gestures } = stage;
    this.#stage = stage;
    this.#root = stage.root;
    this.hint = addElement(this.#onFirstMap, "div", "hint");

    const tools = addElement(this.#onFirstMap, "div", "tools");
    // deck.gl would take a drag in the title's box for one on the map.
    tools.addEventListener("pointerdown", (event) => event.stopPropagation());
    this.finish = addButton(tools, "Finish zone", () => gestures.finishSketch());
    this.startOver = addButton(tools, "Start over", () => gestures.clearSketch());
    this.cameraButtons = [
      addButton(tools, "+", () => camera.zoom(ZOOM_STEP), "Zoom in"),
      addButton(tools, "−", () => camera.zoom(1 / ZOOM_STEP), "Zoom out"),
      addButton(tools, "Fit", () => camera.fit(), "Fit all landings in view"),
    ];
    this.look = new Look(tools, onRestyle);
    this.save = addButton(tools, "PNG", () => stage.saveSlide(), "Save a PNG for a slide");

    this.keyboardHelp = addElement(this.#onFirstMap, "div", "keyboard-help");
    this.keyboardHelp.id = "keyboard-help";
    this.tip = addElement(stage.root, "div", "tip");
    this.tip.setAttribute("role", "status");

    const foot = addElement(stage.root, "div", "foot");
    this.legend = addElement(foot, "div", "legend");
    this.notice = addElement(foot, "span", "notice");
    this.credits = addElement(foot, "span", "credits");
  }

  // The buttons and the hint lie on the first map.
  standOn(firstMap) {
    firstMap.append(this.#onFirstMap);
  }

  show() {
    const { data, isFlat, camera, gestures: { editor } } = this.#stage;
    this.hint.textContent = hintFor(data, editor);
    this.finish.hidden = !editor.canFinish;
    this.startOver.hidden = !editor.sketch.length;
    for (const button of this.cameraButtons) {
      button.hidden = isFlat;
      button.disabled = !camera.projection;
    }
    this.keyboardHelp.textContent = KEYBOARD_HELP[data.mode];
    this.notice.textContent = isFlat ? (data.look ? STILL_PICTURE : NO_MAP) : "";
    this.credits.textContent = data.mapped ? data.credits : "";
  }

  showLegend(entries) {
    const { style } = this.#stage.data;
    const wanted = JSON.stringify([entries, style.name]);
    if (wanted === this.#legendShown) return;
    this.#legendShown = wanted;
    this.legend.replaceChildren();
    for (const { pen, label } of entries) {
      const entry = addElement(this.legend, "span");
      const sample = addElement(entry, "canvas");
      drawSample(blankCanvas(sample, SAMPLE.width, SAMPLE.height, SAMPLE_RATIO), pen, 0, 0, style);
      addElement(entry, "span", "", label);
    }
  }

  showTip(text, map, [x, y]) {
    if (this.tip.textContent !== text) this.tip.textContent = text;
    const stage = this.#root.getBoundingClientRect();
    const { left, top } = map.getBoundingClientRect();
    const furthest = this.#root.clientWidth - this.tip.offsetWidth;
    this.tip.style.left = `${
      Math.max(0, Math.min(left - stage.left + x + TIP_OFFSET_PX, furthest))
    }px`;
    this.tip.style.top = `${top - stage.top + y + TIP_OFFSET_PX}px`;
  }

  hideTip() {
    this.tip.textContent = "";
  }
}

function addButton(parent, text, onClick, name = "") {
  const button = addElement(parent, "button", "", text);
  button.addEventListener("click", onClick);
  if (name) {
    button.title = name;
    button.setAttribute("aria-label", name);
  }
  return button;
}

function hintFor({ mapped, mode, zones }, editor) {
  if (!mapped) return "A diagram: these landings have no positions.";
  if (mode === "place") return "Click a coast to add a landing. Drag one to move it.";
  if (mode !== "draw" || editor.canFinish) return "";
  if (zones.length && !editor.sketch.length) {
    return "Click to start a zone. Drag a corner to reshape one, or double-click to remove it.";
  }
  return "Click the zone’s corners, then press Finish zone.";
}
