// What explains a map: the legend's samples, the scale bar and the depth key.

import { font, writeWithHalo } from "./drawing.js";
import { pathOf, strokeWith } from "./lines.js";
import { drawUnit } from "./marks.js";

export const SAMPLE = { width: 34, height: 16 };

const KM_PER_DEGREE = 111.2;
const LONGEST_BAR_PX = 100;
// Over more of the Earth than this, the scale changes enough to say where it holds.
const EVEN_SCALE_KM = 5000;
const INSET_PX = 12;
const KEY_FONT_PX = 11.5;
const KEY_HEIGHT_PX = 24;
const DEPTH_KEY_WIDTH_PX = 125;

// Return the legend's entries for the pens that some panel has in view.
export function legendInView(legend, panels) {
  return legend.filter(({ pen }) => panels.some((panel) => panel.pensInView.has(pen)));
}

// Draw a legend's sample on a chip of sea, so that it reads on any background.
export function drawSample(context, penName, left, top, { pens, colours }) {
  const middle = top + SAMPLE.height / 2;
  context.fillStyle = colours.sea;
  context.beginPath();
  context.roundRect(left, top, SAMPLE.width, SAMPLE.height, 4);
  context.fill();

  const line = pathOf([[[left + 4, middle], [left + SAMPLE.width - 4, middle]]]);
  if (penName === "land" || penName === "unit") strokeWith(context, line, pens.link);
  if (penName === "unit") drawUnit(context, left + SAMPLE.width / 2, middle, colours);
  else strokeWith(context, line, pens[penName]);
}

// Draw a bar of a round length in the bottom left corner, and return its box.
export function drawScaleBar(context, { camera, width, height }, colours) {
  const kmPerPixel = KM_PER_DEGREE / camera.scale;
  const lengthKm = roundDown(LONGEST_BAR_PX * kmPerPixel);
  const right = INSET_PX + lengthKm / kmPerPixel;
  const bottom = height - INSET_PX;
  const ends = [[INSET_PX, bottom - 5], [INSET_PX, bottom], [right, bottom], [right, bottom - 5]];
  strokeWith(context, pathOf([ends]), { colour: colours.space + "cc", width: 4 });
  strokeWith(context, pathOf([ends]), { colour: "#fff", width: 1.5 });

  const where = width * kmPerPixel > EVEN_SCALE_KM ? " at the centre" : "";
  const text = `${lengthKm.toLocaleString("en")} km${where}`;
  writeKeyText(context, text, INSET_PX, bottom - 8, "left", colours);
  const textRight = INSET_PX + context.measureText(text).width;
  return {
    left: 0,
    top: bottom - KEY_HEIGHT_PX,
    right: Math.max(right, textRight),
    bottom: height,
  };
}

// Draw the sea's colours in the bottom right corner, and return their box. The depths stand at
// even steps, as the colours do.
export function drawDepthKey(context, { width, height }, depths, colours) {
  const right = width - INSET_PX;
  const left = right - DEPTH_KEY_WIDTH_PX;
  const bottom = height - INSET_PX;
  const shareOf = (index) => index / (depths.length - 1);
  const gradient = context.createLinearGradient(left, 0, right, 0);
  depths.forEach(({ colour }, index) => gradient.addColorStop(shareOf(index), colour));
  const bar = new Path2D();
  bar.rect(left, bottom - 6, DEPTH_KEY_WIDTH_PX, 7);
  context.fillStyle = gradient;
  context.fill(bar);
  strokeWith(context, bar, { colour: "#ffffffc0", width: 1 });

  const textBottom = bottom - 8;
  depths.forEach(({ metres }, index) => {
    const x = left + shareOf(index) * DEPTH_KEY_WIDTH_PX;
    writeKeyText(context, String(metres / 1000), x, textBottom, "center", colours);
  });
  writeKeyText(context, "Depth, km", left - 8, bottom + 3, "right", colours);
  return { left: left - 65, top: bottom - KEY_HEIGHT_PX, right: width, bottom: height };
}

function writeKeyText(context, text, x, y, align, colours) {
  context.font = font(KEY_FONT_PX, 600);
  context.textAlign = align;
  context.textBaseline = "bottom";
  writeWithHalo(context, text, x, y, colours);
}

// Return the largest of 1, 2 or 5 times a power of ten that is no more than a value.
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return [5, 2, 1].map((digit) => digit * power).find((round) => round <= value) ?? power;
}
