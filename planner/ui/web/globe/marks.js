// The dots of landings and the diamonds of branching units.
// A spot is a landing or a unit that is in view, with its pixel as `x` and `y`.

import { clamp, fillCircle } from "./drawing.js";

const LARGEST_DOT_PX = 4.5;
const SMALLEST_DOT_PX = 1.6;
// A dot's radius as a share of the distance to the next one, which leaves the cable showing.
const DOT_SHARE = 0.16;
const UNIT_PX = 6;
const HIT_DISTANCE_PX = 11;

export function spotsOf(projection, nodes) {
  return nodes.flatMap((node) => {
    const pixel = projection.project(node.at);
    return projection.shows(pixel) ? [{ ...node, node, x: pixel[0], y: pixel[1] }] : [];
  });
}

export function nearestSpot(spots, [x, y]) {
  const distance = (spot) => Math.hypot(spot.x - x, spot.y - y);
  const near = spots.filter((spot) => distance(spot) < HIT_DISTANCE_PX);
  return near.sort((a, b) => distance(a) - distance(b))[0];
}

// Draw landings, all at one size that suits how crowded they are, and note each one's `reach`.
export function drawLandings(context, spots, colours) {
  const radius = clamp(DOT_SHARE * typicalSpacing(spots), SMALLEST_DOT_PX, LARGEST_DOT_PX);
  const rim = radius / 3;
  const ring = Math.max(2, (2 * radius) / 3);
  for (const spot of spots) {
    spot.reach = radius + rim + (spot.ring ? ring : 0);
    if (spot.ring) fillCircle(context, spot.x, spot.y, spot.reach, spot.ring);
    fillCircle(context, spot.x, spot.y, radius + rim, colours.space);
    fillCircle(context, spot.x, spot.y, radius, "#fff");
  }
}

export function drawUnits(context, spots, colours, thinning) {
  for (const spot of spots) {
    spot.reach = UNIT_PX * thinning;
    drawUnit(context, spot.x, spot.y, colours, spot.reach);
  }
}

export function drawUnit(context, x, y, colours, size = UNIT_PX) {
  const diamond = new Path2D(
    `M${x},${y - size}l${size},${size}l${-size},${size}l${-size},${-size}z`,
  );
  context.strokeStyle = colours.space;
  context.lineWidth = size / 2;
  context.lineJoin = "miter";
  context.stroke(diamond);
  context.fillStyle = colours.unit;
  context.fill(diamond);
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
