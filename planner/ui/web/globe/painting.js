// One scene painted on one canvas, for the page or for a slide.

import { blankCanvas } from "./drawing.js";
import { drawDepthKey, drawScaleBar } from "./keys.js";
import { Labeller } from "./labels.js";
import { drawAreas, drawStrokes } from "./lines.js";
import { drawLandings, drawUnits, spotsOf } from "./marks.js";

// In pixels to a degree. Further out than this, lines are thinner, so that near ones stay apart.
const WIDE_VIEW_SCALE = 7;
const WIDE_VIEW_THINNING = 0.7;

// Paint a scene, and return what is in view. `frame` is what all panels share: the `projection`,
// the `backdrop` canvas if there is one yet, the `ratio` of pixels, and the server's `data`.
export function paintScene(canvas, frame, scene, { withDepthKey, obstacles = [] }) {
  const { projection, backdrop, ratio, data } = frame;
  const { width, height } = projection;
  const { colours, pens } = data;
  const thinning = projection.camera.scale < WIDE_VIEW_SCALE ? WIDE_VIEW_THINNING : 1;
  const context = blankCanvas(canvas, width, height, ratio);
  context.fillStyle = data.mapped ? colours.space : colours.sea;
  context.fillRect(0, 0, width, height);

  context.save();
  if (!projection.box) context.clip(projection.earthOutline);
  context.fillStyle = colours.sea;
  context.fillRect(0, 0, width, height);
  if (backdrop) context.drawImage(backdrop, 0, 0, width, height);
  const areas = drawAreas(context, projection, scene.areas, pens);
  const strokes = drawStrokes(context, projection, scene.strokes, pens, thinning);
  context.restore();

  const units = spotsOf(projection, scene.units);
  const spots = spotsOf(projection, scene.landings);
  drawUnits(context, units, colours, thinning);
  drawLandings(context, spots, colours);

  const keys = [];
  if (data.mapped) keys.push(drawScaleBar(context, projection, colours));
  if (data.mapped && withDepthKey) {
    keys.push(drawDepthKey(context, projection, data.depths, colours));
  }

  const labeller = new Labeller(context, projection, colours, [...obstacles, ...keys]);
  const contours = strokes.filter(({ pen }) => pens[pen].labelled);
  const cables = strokes.filter(({ pen }) => !pens[pen].labelled);
  const named = labeller.nameLandings(spots, units, cables);
  labeller.labelContours(contours, pens);

  const pensInView = new Set([...areas, ...strokes].map(({ pen }) => pen));
  if (units.length) pensInView.add("unit");
  return { areas, strokes, spots, units, named, pensInView };
}
