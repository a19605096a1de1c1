// The landings and branching units that are in view. A spot is one of those, with its pixel as `x`
// and `y`, and how far its mark reaches from there.

import { roleOf } from "./described.js";
import { clamp } from "./drawing.js";

// A dot is no wider than this share of the distance to the next, which leaves the cable showing.
const DOT_SHARE = 0.2;
const FULL_DOT_PX = 6;
const FULL_RING_PX = 8.5;
const FULL_UNIT_PX = 7;
const SMALLEST_SHARE = 0.4;

// Marks face the viewer, or they would flatten towards the rim. deck.gl then no longer hides those
// on the far side, so their layers get only the rows in view.
export const FACING = {
  billboard: true,
  parameters: { depthCompare: "always", depthWriteEnabled: false, cullMode: "none" },
};

export function spotsOf(projection, rows) {
  return rows.flatMap((row) => {
    const pixel = projection.project(row.at);
    return projection.shows(pixel) ? [{ ...row, x: pixel[0], y: pixel[1] }] : [];
  });
}

// Return the spots of a scene, all at one `size` that suits how crowded they are.
export function marksInView(projection, { landings, units }) {
  const spots = spotsOf(projection, landings);
  const size = clamp((DOT_SHARE * typicalSpacing(spots)) / FULL_DOT_PX, SMALLEST_SHARE, 1);
  const reaching = (spot, reach) => ({ ...spot, reach: size * reach });
  return {
    spots: spots.map((spot) => reaching(spot, spot.ring ? FULL_RING_PX : FULL_DOT_PX)),
    units: spotsOf(projection, units).map((spot) => reaching(spot, FULL_UNIT_PX)),
    size,
  };
}

// Return a layer as it should be drawn in this view, if it is one of marks, and otherwise null.
export function markLayer(layer, { spots, units, size }) {
  const rows = { landings: spots, rings: spots.filter(({ ring }) => ring), units }[roleOf(layer)];
  if (!rows) return null;
  const scales = { radiusScale: size, lineWidthScale: size, sizeScale: size };
  return layer.clone({ ...FACING, ...scales, data: rows });
}

// Return the median distance from a spot to its nearest neighbour.
function typicalSpacing(spots) {
  const spacings = spots.map((spot) => {
    let least = Infinity;
    for (const other of spots) {
      if (other !== spot) {
        least = Math.min(least, (other.x - spot.x) ** 2 + (other.y - spot.y) ** 2);
      }
    }
    return Math.sqrt(least);
  });
  return spacings.sort((a, b) => a - b)[Math.floor(spacings.length / 2)] ?? Infinity;
}
