// One map's share of a frame: which of its layers deck.gl draws and how, and the lettering that
// goes over them on a plain canvas. The browser's own text shapes every script, as deck.gl's does not.

import { roleOf } from "./described.js";
import { blankCanvas } from "./drawing.js";
import { drawDepthKey, drawScaleBar } from "./keys.js";
import { Labeller } from "./labels.js";
import { areasInView, strokesInView } from "./lines.js";
import { FACING, markLayer, marksInView } from "./marks.js";

// In pixels to a degree. Further out than this, lines are thinner, so that near ones stay apart.
const WIDE_VIEW_SCALE = 7;
const WIDE_VIEW_THINNING = 0.7;

// Return what of a scene is in view, with the layers that draw it.
export function sight(projection, scene) {
  const marks = marksInView(projection, scene);
  const areas = areasInView(projection, scene.areas);
  const strokes = strokesInView(projection, scene.strokes);
  const pens = new Set([...areas, ...strokes].map(({ pen }) => pen));
  if (marks.units.length) pens.add("unit");
  if (marks.spots.some(({ quiet }) => quiet)) pens.add("site");
  const widthScale = projection.camera.scale < WIDE_VIEW_SCALE ? WIDE_VIEW_THINNING : 1;
  // Towards the rim, a line that lies flat on the globe grows thin. One that faces the viewer does
  // not, but would show through from the far side.
  const isNear = ({ pen, path }) => pen === "route" || path.every((at) => projection.project(at));
  // deck.gl multiplies the width of a line that faces the viewer by the camera's altitude.
  const facing = !projection.box && scene.strokes.every(isNear) &&
    { ...FACING, widthScale: widthScale / projection.altitude };
  // deck.gl takes a layer once, and a copy with the same rows costs it nothing.
  const layers = scene.layers.map((layer) =>
    markLayer(layer, marks) ?? layer.clone({ widthScale, ...(canFace(layer) && facing) })
  );
  return { ...marks, areas, strokes, pens, layers };
}

function canFace(layer) {
  return layer instanceof deck.PathLayer && !/^route$|-edge$/.test(roleOf(layer));
}

// Letter a map, and return what was written, as { landings, others }. `frame` is what all maps
// share: the `projection`, the `ratio` of pixels, the server's `data`, the `depths` of the picture,
// the `regions` and which `figures` to write.
export function letter(canvas, frame, seen, { withDepthKey, obstacles = [] }) {
  const { projection, ratio, data: { style, mapped }, depths } = frame;
  const context = blankCanvas(canvas, projection.width, projection.height, ratio);
  const keys = [];
  if (mapped) {
    if (!projection.box) drawRim(context, projection, style);
    keys.push(drawScaleBar(context, projection, style));
    if (withDepthKey && depths) keys.push(drawDepthKey(context, projection, depths, style));
  }

  const labeller = new Labeller(context, projection, style, seen, [...obstacles, ...keys]);
  const landings = labeller.nameLandings();
  const others = [
    ...labeller.nameUnits(),
    ...labeller.writeFigures(frame.figures),
    ...labeller.labelContours(),
    ...labeller.nameZones(),
    ...(mapped ? labeller.nameRegions(frame.regions) : []),
  ];
  return { landings, others };
}

// The line also hides the steps in the edge of deck.gl's globe.
function drawRim(context, { centre, radius }, style) {
  context.beginPath();
  context.arc(...centre, radius, 0, 2 * Math.PI);
  context.strokeStyle = style.rim;
  context.lineWidth = 1.5;
  context.stroke();
}
