// Drawing a new zone corner by corner, and reshaping those that exist.
// A zone is { number, name, polygons }, with rings as in GeoJSON but the first corner not repeated.

import { FACING, spotsOf } from "./marks.js";
import { nearestTurn } from "./projection.js";

// With more corners in view than this, handles would hide the zones. Zooming in brings them back.
const MAX_HANDLES = 150;
// An edge shorter than this has no room for a handle in its middle.
const SHORTEST_SPLIT_PX = 36;
const MIN_CORNERS = 3;
const EDGE_STEP_DEGREES = 1;
const DECIMALS = 4;
const CORNER_PX = 5;
const MIDDLE_PX = 3.5;
const WHITE = [255, 255, 255];

export class ZoneEditor {
  sketch = [];
  #zones = [];
  #editedRing = null;

  showZones(zones) {
    this.#zones = structuredClone(zones); // A drag changes them in place.
    this.#editedRing = null;
  }

  get canFinish() {
    return this.sketch.length >= MIN_CORNERS;
  }

  get isEdited() {
    return this.#editedRing !== null;
  }

  // A handle is a spot with its `zone`, `ring` and `index`. One that `splits` stands in mid-edge.
  // Return a grip on one: `moveTo(position)`, and then `release()` for the event to send.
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

  // Return the event that removes a handle's corner, or null if it cannot go.
  removeCorner(handle) {
    if (handle.splits || handle.ring.length <= MIN_CORNERS) return null;
    handle.ring.splice(handle.index, 1);
    this.#editedRing = handle.ring;
    return reshapeEvent(handle.zone);
  }

  // Return deck.gl's layers for the first map: the edges being changed, and the handles.
  layers(projection, style) {
    const sketchColour = rgbOf(style.pens.closed.colour);
    const edges = [
      { ring: this.#editedRing, colour: rgbOf(style.text) },
      { ring: this.sketch, colour: sketchColour },
    ].filter(({ ring }) => ring?.length > 1);
    // While a new zone is being drawn, every click is one of its corners.
    const isSketching = this.sketch.length > 0;
    const corners = isSketching
      ? spotsOf(projection, this.sketch.map((at) => ({ at })))
      : this.#handlesInView(projection);
    return [
      new deck.PathLayer({
        id: "0/edited",
        data: edges,
        getPath: ({ ring }) => edgesOf(ring),
        getColor: ({ colour }) => colour,
        getWidth: 2,
        widthUnits: "pixels",
        antialiasing: true,
        parameters: { depthCompare: "always" },
      }),
      new deck.ScatterplotLayer({
        ...FACING,
        id: "0/handles",
        data: corners,
        pickable: !isSketching,
        getPosition: ({ at }) => at,
        getRadius: ({ splits }) => (splits ? MIDDLE_PX : CORNER_PX),
        radiusUnits: "pixels",
        getFillColor: isSketching ? sketchColour : WHITE,
        stroked: true,
        getLineColor: sketchColour,
        getLineWidth: 1.5,
        lineWidthUnits: "pixels",
      }),
    ].filter((layer) => layer.props.data.length);
  }

  #handlesInView(projection) {
    const corners = this.#zones.flatMap((zone) =>
      zone.polygons.flat().flatMap((ring) =>
        ring.map((at, index) => ({ zone, ring, index, at, tip: `${zone.name}\nDrag this corner` }))
      )
    );
    const inView = spotsOf(projection, corners);
    if (inView.length > MAX_HANDLES) return [];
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

function rgbOf(colour) {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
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
