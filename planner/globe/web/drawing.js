// Small helpers for the page's elements and for canvases. Text only ever goes in as text.

const FONT_FAMILY = '"Source Sans", system-ui, sans-serif';
const HALO_WIDTH = 3.5;

export function addElement(parent, tag, className = "", text = "") {
  const element = document.createElement(tag);
  element.className = className;
  element.textContent = text;
  return parent.appendChild(element);
}

// Clear a canvas, and return its context, on which one unit is `ratio` pixels.
export function blankCanvas(canvas, width, height, ratio) {
  canvas.width = Math.round(width * ratio);
  canvas.height = Math.round(height * ratio);
  const context = canvas.getContext("2d");
  context.scale(ratio, ratio);
  context.textRendering = "geometricPrecision"; // or small letters are spaced for another scale
  return context;
}

export function font(size, weight = 400, slant = "") {
  return `${slant} ${weight} ${size}px ${FONT_FAMILY}`;
}

export function shortened(context, text, width) {
  const letters = [...text];
  let shown = text;
  while (letters.length > 1 && context.measureText(shown).width > width) {
    letters.pop();
    shown = letters.join("").trimEnd() + "…";
  }
  return shown;
}

// Write on the map, with an outline that keeps the text readable over anything.
export function writeWithHalo(context, text, x, y, style, fill = style.text) {
  context.lineJoin = "round";
  context.lineWidth = HALO_WIDTH;
  context.strokeStyle = style.halo + "cc";
  context.strokeText(text, x, y);
  context.fillStyle = fill;
  context.fillText(text, x, y);
}

export function pathOf(pixels) {
  const path = new Path2D();
  for (const [x, y] of pixels) path.lineTo(x, y);
  return path;
}

// A pen is as in palette.py. Its dashes are in widths of the line.
export function strokeWith(context, path, { colour, width, dash = [] }) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.lineJoin = "round";
  context.setLineDash(dash.map((part) => part * width));
  context.stroke(path);
  context.setLineDash([]);
}

export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}
