// The maps as a 1920 × 1080 PNG that stands alone: headline, maps, facts, legend and small print.
// Lengths here are in units of 1.5 pixels.

import { blankCanvas, font, shortened } from "./drawing.js";
import { drawSample, legendInView, SAMPLE } from "./keys.js";

export const SLIDE_RATIO = 1.5;
const WIDTH = 1280;
const HEIGHT = 720;
const MARGIN = 28;
const EDGE = 18; // above and below
const GAP = 12;
const ROOM = WIDTH - 2 * MARGIN;
const LINE_SPACING = 1.25;
const LEGEND_HEIGHT = 30;
const WIDEST_LEGEND_LABEL = 340;
const MAX_NOTES = 4;
const PAPER = { text: "#14233a", background: "#fff" };
// A browser gives no sign of when it has finished reading a file that it saves.
const SAVE_ALLOWANCE_MS = 60_000;

const STYLES = {
  headline: { size: 26, weight: 700, mostLines: 2 },
  detail: { size: 15, faint: true, mostLines: 2 },
  title: { size: 18, weight: 700 },
  status: { size: 14, weight: 600, mostLines: 2 },
  label: { size: 14, faint: true },
  value: { size: 14, weight: 600, align: "right" },
  note: { size: 13, mostLines: 2 },
  legend: { size: 14 },
  footnote: { size: 11.5, faint: true, mostLines: 3 },
};

// `mapsFor(width, height)` gives the maps, as slide_maps.js does.
export async function saveSlide({ data, root, controls }, mapsFor) {
  const { title } = controls.look;
  // Under the user's own title, the headline still says what the picture shows.
  const heading = title
    ? { headline: title, detail: `${data.headline} ${data.detail}` }
    : { headline: data.headline, detail: [data.study, data.detail].filter(Boolean).join(" · ") };
  const link = document.createElement("a");
  link.download = slideFileName(data.fileStem);
  const slide = await paintSlide({ ...data, ...heading }, themeOf(root, data.style), mapsFor);
  link.href = URL.createObjectURL(await new Promise((done) => slide.toBlob(done)));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), SAVE_ALLOWANCE_MS);
}

// The light map is for print, so it stands on white whatever the page's theme.
function themeOf(root, style) {
  if (style.name === "light") return PAPER;
  const page = getComputedStyle(root);
  const background = page.getPropertyValue("--st-background-color") || PAPER.background;
  return { text: page.color, background };
}

async function paintSlide(data, theme, mapsFor) {
  const canvas = document.createElement("canvas");
  const context = blankCanvas(canvas, WIDTH, HEIGHT, SLIDE_RATIO);
  context.fillStyle = theme.background;
  context.fillRect(0, 0, WIDTH, HEIGHT);
  const writer = new Writer(context, theme.text);
  // The same calls on a canvas that nobody sees tell how much room the text leaves for the maps.
  const rehearsal = new Writer(document.createElement("canvas").getContext("2d"), theme.text);

  const columnWidth = Math.floor((ROOM - GAP * (data.panels.length - 1)) / data.panels.length);
  const titleTop = writeHeading(writer, data) + 10;
  const mapTop = Math.round(titleTop + (data.panels.some(({ title }) => title) ? 26 : 0));
  const footnotesTop = HEIGHT - EDGE - writeFootnotes(rehearsal, data, 0);
  const legendTop = footnotesTop - LEGEND_HEIGHT;
  const factsHeight = Math.max(
    ...data.panels.map((panel) => writeFacts(rehearsal, panel, 0, 0, columnWidth)),
  );
  const mapHeight = Math.floor(legendTop - factsHeight - mapTop);

  const maps = await mapsFor(columnWidth, mapHeight);
  data.panels.forEach((panel, index) => {
    const left = MARGIN + index * (columnWidth + GAP);
    context.drawImage(maps[index].canvas, left, mapTop, columnWidth, mapHeight);
    writer.write(panel.title, STYLES.title, left, titleTop, columnWidth);
    writeFacts(writer, panel, left, mapTop + mapHeight, columnWidth);
  });
  drawLegend(context, writer, legendInView(data.legend, maps), data.style, legendTop + 8);
  writeFootnotes(writer, data, footnotesTop);
  return canvas;
}

// The study, the page and the moment, as in western-mediterranean-network-2026-03-09-141502.png.
function slideFileName(stem) {
  const page = document.title.split("·")[0].trim().toLowerCase().replaceAll(/\W+/g, "-");
  const now = new Date();
  const localTime = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  const [day, time] = localTime.toISOString().split(/[T.]/);
  return `${stem}-${page}-${day}-${time.replaceAll(":", "")}.png`;
}

// Each of these writes downwards from a top, and returns the bottom.

function writeHeading(writer, { headline, detail }) {
  const bottom = writer.write(headline, STYLES.headline, MARGIN, EDGE, ROOM);
  return writer.write(detail, STYLES.detail, MARGIN, bottom, ROOM);
}

function writeFacts(writer, { status, facts, notes }, left, top, columnWidth) {
  if (!status && !facts.length && !notes.length) return top;
  const width = columnWidth - 10;
  let y = writer.write(status, STYLES.status, left, top + 8, width);
  for (const [label, value] of facts) {
    writer.write(label, STYLES.label, left, y + 2, width / 2);
    y = writer.write(value, STYLES.value, left + width, y + 2, width / 2);
  }
  for (const note of notes.slice(0, MAX_NOTES)) {
    y = writer.write(note, STYLES.note, left, y + 2, width);
  }
  return y;
}

function writeFootnotes(writer, { footnotes }, top) {
  let y = top;
  for (const footnote of footnotes) y = writer.write(footnote, STYLES.footnote, MARGIN, y, ROOM);
  return y;
}

function drawLegend(context, writer, entries, style, top) {
  const labelOffset = SAMPLE.width + 7;
  const spacing = 20;
  const widest = Math.min(WIDEST_LEGEND_LABEL, ROOM / entries.length - labelOffset - spacing);
  let left = MARGIN;
  for (const { pen, label } of entries) {
    drawSample(context, pen, left, top, style);
    writer.write(label, STYLES.legend, left + labelOffset, top + 1, widest);
    left += labelOffset + Math.min(widest, context.measureText(label).width) + spacing;
  }
}

class Writer {
  constructor(context, colour) {
    this.context = context;
    this.colour = colour;
  }

  write(text, { size, weight, faint, align = "left", mostLines = 1 }, x, top, width) {
    if (!text) return top;
    const { context } = this;
    context.font = font(size, weight);
    context.fillStyle = this.colour;
    context.textAlign = align;
    context.textBaseline = "top";
    context.globalAlpha = faint ? 0.75 : 1;
    const lines = this.#wrapped(text, width, mostLines);
    lines.forEach((line, index) => context.fillText(line, x, top + index * size * LINE_SPACING));
    context.globalAlpha = 1;
    return top + lines.length * size * LINE_SPACING;
  }

  #wrapped(text, width, mostLines) {
    const lines = [];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`;
      const isFull = lines.length < mostLines && this.context.measureText(longer).width > width;
      if (!lines.length || isFull) lines.push(word);
      else lines[lines.length - 1] = longer;
    }
    return lines.map((line) => shortened(this.context, line, width));
  }
}
