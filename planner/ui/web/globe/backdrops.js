// The Earth behind the cables: deck.gl wraps the pictures round a globe, or they are laid flat.
//
// A backdrop has a `Projection`, and `render(projection, pictures, ratio)`, which gives a canvas
// for every panel to copy. Panels share one camera, so three globes cost no more than one.

import { BASE } from "../files.js";
import { addElement, blankCanvas } from "./drawing.js";
import { FlatProjection, GlobeProjection, nearestTurn } from "./projections.js";

// In panel heights. From this far, deck.gl's perspective is orthographic to a tenth of a pixel.
const ALTITUDE = 4000;
const DECK_GLOBE_RADIUS = 256;
const WEBGL_OPTIONS = { preserveDrawingBuffer: true, antialias: false };

export class FlatBackdrop {
  Projection = FlatProjection;
  ready = true;
  #canvas = document.createElement("canvas");

  render(projection, pictures, ratio) {
    const context = blankCanvas(this.#canvas, projection.width, projection.height, ratio);
    context.imageSmoothingQuality = "high";
    for (const { bitmap, bounds: [west, south, east, north] } of pictures) {
      const nearest = nearestTurn(west, projection.camera.longitude) - west;
      for (const turn of [nearest - 360, nearest]) {
        const [left, top] = projection.pixelWithoutWrapping([west + turn, north]);
        const [right, bottom] = projection.pixelWithoutWrapping([east + turn, south]);
        // Half a pixel of overlap hides the seam at the antimeridian.
        context.drawImage(bitmap, left, top, right - left + 0.5, bottom - top);
      }
    }
    return this.#canvas;
  }
}

export class GlobeBackdrop {
  Projection = GlobeProjection;
  ready = false;
  #canvas;
  #deck;
  #layer;
  #onFrame = () => {};
  #shown = "";
  #layersByPicture = new Map();

  // Return a backdrop, or null if this browser has no WebGL. It calls `onReady` when deck.gl has
  // loaded, and `onFailure` if that fails or the graphics card gives up later.
  static create(description, onReady, onFailure) {
    const canvas = document.createElement("canvas");
    if (!canvas.getContext("webgl2", WEBGL_OPTIONS)) return null;
    const backdrop = new GlobeBackdrop();
    const fail = () => {
      backdrop.#onFrame({ abandoned: true });
      onFailure();
    };
    canvas.addEventListener("webglcontextlost", fail);
    backdrop.#start(canvas, description, fail).then(onReady, fail);
    return backdrop;
  }

  async #start(canvas, { library, spec }, onError) {
    await loadScript(new URL(library, BASE));
    const { deck } = window;
    const converter = new deck.JSONConverter({ configuration: { classes: deck } });
    const { layers: [layer], views: [view] } = converter.convert(spec);

    // deck.gl measures its canvas, so it must be on the page, where it stays out of sight.
    const holder = addElement(document.body, "div");
    holder.style.cssText = "position: fixed; top: 0; left: 0; visibility: hidden";
    this.#canvas = holder.appendChild(canvas);
    this.#layer = layer;
    await new Promise((onLoad) => {
      this.#deck = new deck.Deck({
        canvas,
        width: 1,
        height: 1,
        views: view.clone({
          altitude: ALTITUDE,
          nearZMultiplier: ALTITUDE / 2,
          farZMultiplier: 2,
        }),
        viewState: { longitude: 0, latitude: 0, zoom: 0 },
        deviceProps: { webgl: WEBGL_OPTIONS },
        onLoad,
        onError,
        onAfterRender: () => this.#onFrame({ abandoned: false }),
      });
    });
    this.ready = true;
  }

  // Only one call may be under way at a time.
  async render(projection, pictures, ratio) {
    const { camera, width, height } = projection;
    const wanted = JSON.stringify([camera, width, height, ratio, pictures.map(({ url }) => url)]);
    if (wanted === this.#shown) return this.#canvas;
    this.#shown = wanted;

    // A layer that has once been needed is hidden rather than dropped, to keep its texture.
    for (const { id, bitmap, bounds } of pictures) {
      this.#layersByPicture.set(id, { id, image: bitmap, bounds });
    }
    const layers = ["world", "patch"].filter((id) => this.#layersByPicture.has(id)).map((id) =>
      this.#layer.clone({
        ...this.#layersByPicture.get(id),
        visible: pictures.some((picture) => picture.id === id),
      })
    );
    await new Promise((resolve) => {
      // After a change of size, deck.gl draws a frame or two before it has the new one.
      this.#onFrame = ({ abandoned }) => {
        if (abandoned || this.#hasSize(width, height, ratio)) resolve();
      };
      const viewState = deckViewState(projection);
      this.#deck.setProps({ width, height, useDevicePixels: ratio, viewState, layers });
      this.#deck.layerManager.setNeedsRedraw("a new view");
    });
    return this.#canvas;
  }

  #hasSize(width, height, ratio) {
    const near = (actual, wanted) => Math.abs(actual - wanted) < 2;
    return near(this.#deck.width, width) && near(this.#canvas.width, width * ratio) &&
      near(this.#deck.height, height) && near(this.#canvas.height, height * ratio);
  }
}

// deck.gl's zoom is that of a Mercator map with the same scale at the camera's latitude.
function deckViewState({ camera: { longitude, latitude }, radius }) {
  const parallel = Math.PI * Math.cos((latitude * Math.PI) / 180);
  return { longitude, latitude, zoom: Math.log2((radius / DECK_GLOBE_RADIUS) * parallel) };
}

function loadScript(address) {
  return new Promise((resolve, reject) => {
    const script = addElement(document.head, "script");
    script.onload = resolve;
    script.onerror = reject;
    script.src = address;
  });
}
