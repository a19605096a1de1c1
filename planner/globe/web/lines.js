// Where the lines that deck.gl draws fall on a map, for the labels and the legend.

// Return the strokes in view, each with its `runs` of pixels. Routes may be thousands, and labels
// take no notice of them, so one in view is enough.
export function strokesInView(projection, strokes) {
  const found = [];
  let hasRoute = false;
  for (const stroke of strokes) {
    if (stroke.pen === "route" && hasRoute) continue;
    const runs = projection.trace(stroke.path).filter((run) => crossesView(projection, run));
    if (!runs.length) continue;
    found.push({ ...stroke, runs });
    hasRoute ||= stroke.pen === "route";
  }
  return found;
}

// Return the areas whose bounding box, of what faces the viewer, meets the map.
export function areasInView(projection, areas) {
  return areas.filter(({ polygon: [outline] }) => {
    const pixels = projection.trace(outline).flat();
    const reaches = (axis, side) =>
      pixels.some((pixel) => pixel[axis] >= 0) &&
      pixels.some((pixel) => pixel[axis] <= side);
    return reaches(0, projection.width) && reaches(1, projection.height);
  });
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
