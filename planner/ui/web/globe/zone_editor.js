// Drawing a new zone corner by corner, and reshaping those that exist.
// A zone is { number, name, polygons }, with rings as in GeoJSON but the first corner not repeated.

import { fillCircle } from "./drawing.js";
import { pathOf, strokeWith } from "./lines.js";
import { nearestSpot, spotsOf } from "./marks.js";
import { nearestTurn } from "./projections.js";

// With more corners in view than this, handles would hide the zones. Zooming in brings them back.
const MOST_HANDLES = 150;
// An edge shorter than this has no room for a handle in its middle.
const SHORTEST_SPLIT_PX = 36;
const LEAST_CORNERS = 3;
const EDGE_STEP_DEGREES = 1;
const DECIMALS = 4;

export class ZoneEditor {
  sketch = [];
  // Spots, each with its `zone`, `ring` and `index`. One that `splits` stands in mid-edge.
  handles = [];
  #zones = [];
  #editedRing = null;

  showZones(zones) {
    this.#zones = zones;
    this.#editedRing = null;
  }

  get canFinish() {
    return this.sketch.length >= LEAST_CORNERS;
  }

  handleAt(pixel) {
    return nearestSpot(this.handles, pixel);
  }

  // Return a grip on a handle: `moveTo(position)`, and then `release()` for the event to send.
  grip({ zone, ring, index, splits, at }) {
    let corner = splits ? null : ring[index];
    return {
      moveTo: (position) => {
        if (!corner) {
          corner = [...at];
          ring.splice(index + 1, 0, corner);
        }
        // A scenario's longitudes lie within ±360, and stay on the turn that they were given on.
        const lon = nearestTurn(position[0], at[0]);
        corner[0] = rounded(Math.abs(lon) > 360 ? nearestTurn(lon, 0) : lon);
        corner[1] = rounded(position[1]);
        this.#editedRing = ring;
      },
      release: () => reshapeEvent(zone),
    };
  }

  // Return the event that removes the corner at a pixel, or null if none can go.
  removeCornerAt(pixel) {
    const handle = this.handleAt(pixel);
    if (!handle || handle.splits || handle.ring.length <= LEAST_CORNERS) return null;
    handle.ring.splice(handle.index, 1);
    this.#editedRing = handle.ring;
    return reshapeEvent(handle.zone);
  }

  draw(context, projection, colours) {
    const outline = (ring, pen) => {
      if (ring?.length) strokeWith(context, pathOf(projection.traceLine(edgesOf(ring))), pen);
    };
    outline(this.#editedRing, { colour: "#fff", width: 1.5, dash: [3, 2] });
    outline(this.sketch, { colour: colours.closed, width: 2 });
    for (const { x, y } of spotsOf(projection, this.sketch.map((at) => ({ at })))) {
      drawCorner(context, x, y, colours.closed, colours);
    }

    // While a new zone is being drawn, every click is one of its corners.
    this.handles = this.sketch.length ? [] : this.#handlesInView(projection);
    for (const { x, y, splits } of this.handles) {
      if (splits) fillCircle(context, x, y, 3, "#ffffffb0");
      else drawCorner(context, x, y, "#fff", colours);
    }
  }

  #handlesInView(projection) {
    const corners = this.#zones.flatMap((zone) =>
      zone.polygons.flat().flatMap((ring) =>
        ring.map((at, index) => ({ zone, ring, index, at, tip: `${zone.name}\nDrag this corner` }))
      )
    );
    const inView = spotsOf(projection, corners);
    if (inView.length > MOST_HANDLES) return [];
    const middles = corners.flatMap((corner) => {
      const next = cornerAfter(corner.ring, corner.index);
      const degrees = Math.hypot(next[0] - corner.at[0], next[1] - corner.at[1]);
      if (degrees * projection.camera.scale < SHORTEST_SPLIT_PX) return [];
      const tip = `${corner.zone.name}\nDrag to add a corner`;
      return [{ ...corner, at: between(corner.at, next, 0.5), splits: true, tip }];
    });
    return [...inView, ...spotsOf(projection, middles)];
  }
}

function reshapeEvent({ number, name, polygons }) {
  const closed = polygons.map((rings) => rings.map((ring) => [...ring, ring[0]]));
  const geometry = closed.length === 1
    ? { type: "Polygon", coordinates: closed[0] }
    : { type: "MultiPolygon", coordinates: closed };
  return { kind: "reshape", zone: number, name, geometry };
}

function drawCorner(context, x, y, colour, colours) {
  context.fillStyle = colours.space;
  context.fillRect(x - 5, y - 5, 10, 10);
  context.fillStyle = colour;
  context.fillRect(x - 3.5, y - 3.5, 7, 7);
}

// Return a ring as a closed line. Its edges are straight in longitude and latitude, as the router
// takes them, and so they curve on a globe.
function edgesOf(ring) {
  const line = [ring[0]];
  for (const [lon, lat] of [...ring.slice(1), ring[0]]) {
    const start = line.at(-1);
    const end = [nearestTurn(lon, start[0]), lat];
    const steps = Math.ceil(Math.hypot(end[0] - start[0], end[1] - start[1]) / EDGE_STEP_DEGREES);
    for (let step = 1; step <= steps; step++) line.push(between(start, end, step / steps));
  }
  return line;
}

// An edge takes the short way round the world.
function cornerAfter(ring, index) {
  const [lon, lat] = ring[(index + 1) % ring.length];
  return [nearestTurn(lon, ring[index][0]), lat];
}

function between([startLon, startLat], [endLon, endLat], share) {
  return [startLon + share * (endLon - startLon), startLat + share * (endLat - startLat)];
}

function rounded(degrees) {
  return Number(degrees.toFixed(DECIMALS));
}
