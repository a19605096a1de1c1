// Areas and lines: drawing them, and finding the one under the pointer.
// A pen is { colour, width, dash, fill, labelled }, as in palette.py.

const HIT_DISTANCE_PX = 6;
// Routes grow fainter as they grow many, so that a tangle of them still shows its busy lanes.
const ROUTES_AT_FULL_STRENGTH = 12;
const FAINTEST_ROUTE = 0.18;

export function pathOf(runs) {
  const path = new Path2D();
  for (const run of runs) {
    path.moveTo(...run[0]);
    for (const [x, y] of run) path.lineTo(x, y);
  }
  return path;
}

// Dashes are in widths of the line, so they keep their look at any zoom.
export function strokeWith(context, path, { colour, width, dash = [] }, thinning = 1) {
  context.strokeStyle = colour;
  context.lineWidth = width * thinning;
  context.lineJoin = "round";
  context.setLineDash(dash.map((part) => part * context.lineWidth));
  context.stroke(path);
  context.setLineDash([]);
}

// Draw the areas, and return those in view, each with its `outline`.
export function drawAreas(context, projection, areas, pens) {
  const drawn = [];
  for (const area of areas) {
    const rings = area.rings.flatMap((ring) => projection.traceRing(ring));
    const outline = pathOf(rings);
    const fillsView = contains(outline, projection.centre);
    if (!fillsView && !rings.some((ring) => crossesView(projection, ring))) continue;
    const pen = pens[area.pen];
    context.fillStyle = pen.colour;
    context.globalAlpha = pen.fill;
    context.fill(outline, "evenodd");
    context.globalAlpha = 1;
    strokeWith(context, pathOf(area.rings.flatMap((ring) => projection.traceLine(ring))), pen);
    drawn.push({ ...area, outline });
  }
  return drawn;
}

// Draw the strokes, from the bottom up, and return those in view, each with its `runs` of pixels.
export function drawStrokes(context, projection, strokes, pens, thinning) {
  const routes = strokes.filter(({ pen }) => pen === "route").length;
  const routeStrength = Math.max(FAINTEST_ROUTE, (ROUTES_AT_FULL_STRENGTH / routes) ** 0.45);
  const drawn = [];
  for (const stroke of strokes) {
    const runs = projection.traceLine(stroke.path).filter((run) => crossesView(projection, run));
    if (!runs.length) continue;
    context.globalAlpha = stroke.pen === "route" ? Math.min(1, routeStrength) : 1;
    strokeWith(context, pathOf(runs), pens[stroke.pen], thinning);
    drawn.push({ ...stroke, runs });
  }
  context.globalAlpha = 1;
  return drawn;
}

// Return the stroke that a pixel points at. A cable wins over the routes that run beneath it.
export function strokeAt(drawn, pixel) {
  const near = drawn
    .filter(({ tip }) => tip)
    .map((stroke) => ({ stroke, distance: distanceToRuns(stroke.runs, pixel) }))
    .filter(({ distance }) => distance < HIT_DISTANCE_PX);
  const cables = near.filter(({ stroke }) => stroke.pen !== "route");
  const candidates = cables.length ? cables : near;
  return candidates.sort((a, b) => a.distance - b.distance)[0]?.stroke;
}

export function areaAt(drawn, pixel) {
  return drawn.findLast(({ outline }) => contains(outline, pixel));
}

// Return pixels in view along a run, no more than `spacing` apart.
export function pixelsAlong(projection, run, spacing) {
  const pixels = [];
  for (let index = 1; index < run.length; index++) {
    if (!crossesView(projection, run.slice(index - 1, index + 1))) continue;
    const [x, y] = run[index - 1];
    const [nextX, nextY] = run[index];
    const steps = Math.ceil(Math.hypot(nextX - x, nextY - y) / spacing);
    for (let step = 0; step < steps; step++) {
      pixels.push([x + ((nextX - x) * step) / steps, y + ((nextY - y) * step) / steps]);
    }
  }
  return pixels.filter((pixel) => projection.shows(pixel));
}

// Return whether the box round any piece of a run meets the panel.
function crossesView({ width, height }, run) {
  return run.some(([x, y], index) => {
    const [nextX, nextY] = run[index + 1] ?? run[index];
    return Math.max(x, nextX) >= 0 && Math.min(x, nextX) <= width &&
      Math.max(y, nextY) >= 0 && Math.min(y, nextY) <= height;
  });
}

function distanceToRuns(runs, [x, y]) {
  let least = Infinity;
  for (const run of runs) {
    for (let index = 1; index < run.length; index++) {
      const [startX, startY] = run[index - 1];
      const right = run[index][0] - startX;
      const down = run[index][1] - startY;
      const along = ((x - startX) * right + (y - startY) * down) / (right ** 2 + down ** 2 || 1);
      const share = Math.max(0, Math.min(1, along));
      least = Math.min(least, Math.hypot(startX + share * right - x, startY + share * down - y));
    }
  }
  return least;
}

// A context of its own, because a panel's is scaled to the screen's pixels and this test is not.
const hitTester = document.createElement("canvas").getContext("2d");

function contains(outline, [x, y]) {
  return hitTester.isPointInPath(outline, x, y, "evenodd");
}
