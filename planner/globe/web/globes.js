// deck.gl's canvas. One WebGL context draws all the maps, each in a view of its own, so that three
// globes share their pictures and their compiled shaders.

import { isIn, roleOf } from "./described.js";
import { addElement } from "./drawing.js";
import { cameraOf, viewStateOf, zoomOf } from "./projection.js";
import { specialiseShaders } from "./shaders.js";

// Lines and dots smooth their own edges. Multisampling would cost more than all else in software.
const CONTEXT = { antialias: false, preserveDrawingBuffer: true };
const CONTROLLER = {
  scrollZoom: { speed: 0.005 },
  doubleClickZoom: false,
  dragRotate: false,
  keyboard: false, // keyboard.js has its own keys, which also choose and move things.
};
const MARK_REACH_PX = 7;
const LINE_REACH_PX = 5;

// Return a canvas that has WebGL, or null if the browser cannot give one.
export function webGlCanvas() {
  const canvas = document.createElement("canvas");
  const gl = canvas.getContext("webgl2", CONTEXT);
  if (!gl) return null;
  specialiseShaders(gl);
  return canvas;
}

export class Globes {
  #afterRender = () => {};
  #layers = [];

  // The canvas fills `parent`, whose gestures move the camera.
  // `props` are deck.gl's, and may have `onCamera`, which gets the camera that a gesture asks for.
  constructor(parent, canvas, { onCamera, ...props }) {
    parent.classList.add("deck-events-root");
    addElement(parent, "div", "globes").append(canvas);
    this.canvas = canvas;
    this.deck = new deck.Deck({
      canvas,
      deviceProps: { webgl: CONTEXT },
      views: [],
      viewState: {},
      touchAction: "auto", // Each map's style sheet says what a finger does on it.
      onViewStateChange: ({ viewState }) => void onCamera?.(cameraOf(viewState)),
      onLoad: () => parent.removeAttribute("tabindex"),
      onAfterRender: () => this.#afterRender(),
      ...props,
    });
  }

  // Draw at the next frame, and then call back, with whether every layer had all that it needs.
  // `maps` are { view, rectangle }, and `scales` the least and the most that a gesture may reach.
  draw({ maps, layers, camera, scales = [camera.scale, camera.scale] }, afterRender) {
    const [minZoom, maxZoom] = scales.map((scale) => zoomOf({ latitude: 0, scale }));
    const viewState = { ...viewStateOf(camera), minZoom, maxZoom };
    this.#layers = layers;
    this.#afterRender = () => afterRender(layers.every((layer) => layer.isLoaded));
    this.deck.setProps({
      views: maps.map(({ view, rectangle }) =>
        view.clone({ ...rectangle, controller: CONTROLLER })
      ),
      viewState: Object.fromEntries(maps.map(({ view }) => [view.id, viewState])),
      layers,
      // A new filter also makes deck.gl draw when only the labels have changed.
      layerFilter: ({ layer, viewport }) => isIn(layer, viewport.id),
    });
  }

  // Return the row that a pixel of the canvas points at, with its layer's `role`, or undefined.
  // A mark wins over a line, a cable over the routes beneath it, and any line over an area.
  pick([x, y]) {
    if (!this.deck.isInitialized) return undefined;
    const isLine = (layer) => layer instanceof deck.PathLayer;
    const isArea = (layer) => layer instanceof deck.SolidPolygonLayer;
    const isRoute = (layer) => roleOf(layer) === "route";
    const tiers = [
      [(layer) => !isLine(layer) && !isArea(layer), MARK_REACH_PX],
      [(layer) => isLine(layer) && !isRoute(layer), LINE_REACH_PX],
      [isRoute, LINE_REACH_PX],
      [isArea, 0],
    ];
    const pickable = this.#layers.filter((layer) => layer.props.pickable);
    for (const [belongs, radius] of tiers) {
      const layerIds = pickable.filter(belongs).map(({ id }) => id);
      const picked = layerIds.length && this.deck.pickObject({ x, y, radius, layerIds });
      if (picked?.object) return { ...picked.object, role: roleOf(picked.layer) };
    }
  }

  close() {
    this.deck.finalize();
    this.canvas.parentElement.remove();
    this.canvas.getContext("webgl2").getExtension("WEBGL_lose_context")?.loseContext();
  }
}
