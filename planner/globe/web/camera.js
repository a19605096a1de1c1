// The one camera that all the maps share: where it starts, and how far it may go.

import { clamp } from "./drawing.js";
import { framing, showsAll, zoomRange } from "./framing.js";
import { cameraAt } from "./projection.js";

// Unless the user has chosen the view, it is framed again when a landing comes this near an edge.
const EDGE_PX = 12;

export class Camera {
  projection = null;
  isChosen = false; // whether the user has moved it
  isPinned = false; // whether the user is working at this view, so that it must not jump
  // While a pointer drags or zooms the map: { position, pixel }, which must stay together.
  held = null;

  #fit = [];
  #cellDegrees = 1;
  #framedScale = 0;
  #onMove;

  constructor(onMove) {
    this.#onMove = onMove;
  }

  get scales() {
    return zoomRange(this.projection, this.#cellDegrees, this.#framedScale);
  }

  // Take up a map's present size and subject. `projectionAt(camera)` projects at that size.
  follow(projectionAt, { fit, cellDegrees }, isNewSubject) {
    const before = this.projection;
    this.#fit = fit;
    this.#cellDegrees = cellDegrees;
    this.projection = projectionAt(before?.camera ?? cameraAt(0, 0, 1));
    const { width, height } = this.projection;
    const isResized = width !== before?.width || height !== before.height;
    const isOutgrown = isResized || !showsAll(this.projection, fit, EDGE_PX);
    if (isNewSubject || !before || (isOutgrown && !this.isPinned)) this.#frame();
  }

  fit() {
    this.#frame();
    this.#onMove();
  }

  moveTo({ longitude, latitude, scale }) {
    // A camera that is already outside the range, as after a resize, is not made to jump.
    const [least, most] = this.scales;
    const now = this.projection.camera.scale;
    const allowed = clamp(scale, Math.min(least, now), Math.max(most, now));
    this.projection = this.projection.seenFrom(cameraAt(longitude, latitude, allowed));
    this.isChosen = this.isPinned = true;
    this.#onMove();
  }

  // deck.gl's controller only comes near to keeping a place under the pointer. This finishes that.
  steer(camera) {
    const { position, pixel } = this.held ?? {};
    this.moveTo(position ? this.projection.seenFrom(camera).holding(position, pixel) : camera);
  }

  zoom(factor) {
    const { camera } = this.projection;
    this.moveTo({ ...camera, scale: factor * camera.scale });
  }

  #frame() {
    this.projection = this.projection.seenFrom(framing(this.projection, this.#fit));
    this.#framedScale = this.projection.camera.scale;
    this.isChosen = this.isPinned = false;
  }
}
