// The Earth behind the cables, laid flat. It answers the same calls as `GlobeBackdrop`.

import { blankCanvas } from "./drawing.js";
import { FlatProjection, nearestTurn } from "./projections.js";

export class FlatBackdrop {
  Projection = FlatProjection;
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
