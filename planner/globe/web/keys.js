// What explains a map: the legend's samples, the scale bar and the depth key.

import { font, pathOf, strokeWith, writeWithHalo } from "./drawing.js";

export const SAMPLE = { width: 34, height: 16 };

const CASING_PX = 2;
const UNIT_PX = 6;
const SITE_PX = 4.5;
const KM_PER_DEGREE = 111.2;
const LONGEST_BAR_PX = 100;
// Over more of the Earth than this, the scale changes enough to say where it holds.
const EVEN_SCALE_KM = 5000;
const INSET_PX = 12;
const KEY_FONT_PX = 11.5;
const KEY_HEIGHT_PX = 24;
const DEPTH_KEY_WIDTH_PX = 150;

// Return the legend's entries for the pens that some map has in view.
export function legendInView(legend, maps) {
  return legend.filter(({ pen }) => maps.some(({ pens }) => pens.has(pen)));
}

// Draw a legend's sample on a chip of sea, so that it reads on any background.
export function drawSample(context, penName, left, top, style) {
  const { pens } = style;
  const middle = top + SAMPLE.height / 2;
  context.fillStyle = style.sea;
  context.beginPath();
  context.roundRect(left, top, SAMPLE.width, SAMPLE.height, 4);
  context.fill();

  const line = pathOf([[left + 4, middle], [left + SAMPLE.width - 4, middle]]);
  const isOnCable = penName === "land" || penName === "unit";
  for (const pen of [isOnCable && pens.link, pens[penName]].filter(Boolean)) {
    if (pen.cased) {
      strokeWith(context, line, { colour: style.casing, width: pen.width + CASING_PX });
    }
    strokeWith(context, line, pen);
  }
  if (penName === "unit") drawDiamond(context, left + SAMPLE.width / 2, middle, style);
  if (penName === "site") {
    const dot = new Path2D();
    dot.arc(left + SAMPLE.width / 2, middle, SITE_PX, 0, 2 * Math.PI);
    strokeWith(context, dot, { colour: style.text, width: 1.5 });
  }
}

function drawDiamond(context, x, y, style) {
  const diamond = pathOf([[x, y - UNIT_PX], [x + UNIT_PX, y], [x, y + UNIT_PX], [x - UNIT_PX, y]]);
  diamond.closePath();
  context.fillStyle = style.unit;
  context.fill(diamond);
  strokeWith(context, diamond, { colour: style.casing, width: 1.5 });
}

// Draw a bar of a round length in the bottom left corner, and return its box.
export function drawScaleBar(context, { camera, width, height }, style) {
  const kmPerPixel = KM_PER_DEGREE / camera.scale;
  const lengthKm = roundDown(LONGEST_BAR_PX * kmPerPixel);
  const right = INSET_PX + lengthKm / kmPerPixel;
  const bottom = height - INSET_PX;
  const ends = [[INSET_PX, bottom - 5], [INSET_PX, bottom], [right, bottom], [right, bottom - 5]];
  strokeWith(context, pathOf(ends), { colour: style.halo + "cc", width: 4 });
  strokeWith(context, pathOf(ends), { colour: style.text, width: 1.5 });

  const where = width * kmPerPixel > EVEN_SCALE_KM ? " at the centre" : "";
  const text = `${lengthKm.toLocaleString("en")} km${where}`;
  writeKeyText(context, text, INSET_PX, bottom - 8, "left", style);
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
export function drawDepthKey(context, { width, height }, depths, style) {
  const right = width - 1.5 * INSET_PX; // Its last figure is centred on its end.
  const left = right - DEPTH_KEY_WIDTH_PX;
  const bottom = height - INSET_PX;
  const shareOf = (index) => index / (depths.length - 1);
  const gradient = context.createLinearGradient(left, 0, right, 0);
  style.depthColours.forEach((colour, index) => gradient.addColorStop(shareOf(index), colour));
  const bar = new Path2D();
  bar.rect(left, bottom - 6, DEPTH_KEY_WIDTH_PX, 7);
  context.fillStyle = gradient;
  context.fill(bar);
  strokeWith(context, bar, { colour: style.text + "c0", width: 1 });

  const textBottom = bottom - 8;
  const [unit, metresInUnit] = depths.at(-1) > 1500 ? ["km", 1000] : ["m", 1];
  depths.forEach((metres, index) => {
    const x = left + shareOf(index) * DEPTH_KEY_WIDTH_PX;
    writeKeyText(context, String(metres / metresInUnit), x, textBottom, "center", style);
  });
  writeKeyText(context, `Depth, ${unit}`, left - 8, bottom + 3, "right", style);
  return { left: left - 65, top: bottom - KEY_HEIGHT_PX, right: width, bottom: height };
}

function writeKeyText(context, text, x, y, align, style) {
  context.font = font(KEY_FONT_PX, 600);
  context.textAlign = align;
  context.textBaseline = "bottom";
  writeWithHalo(context, text, x, y, style);
}

// Return the largest of 1, 2 or 5 times a power of ten that is no more than a value.
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return [5, 2, 1].map((digit) => digit * power).find((round) => round <= value) ?? power;
}
