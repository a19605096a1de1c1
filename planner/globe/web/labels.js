// Names and figures, placed greedily so that none covers another. Each kind gives way to those
// written before it. A box is { left, top, right, bottom }, in pixels.

import { font, pathOf, shortened, strokeWith, writeWithHalo } from "./drawing.js";
import { pixelsAlong } from "./lines.js";

const MAX_NAMES = 250;
// With more landings in view than this, or on a narrower map than that, names are smaller.
const CROWD = 25;
const NARROW_MAP_PX = 600;
const WIDEST_NAME_PX = 190;
const NAME_GAP_PX = 3.5;
// With more cables than this, steering the names clear of them is slow and hopeless.
const MAX_CABLES_AVOIDED = 200;
const CABLE_SAMPLE_PX = 7;
// On a crowded map, a landing with no limit goes unnamed rather than hide more samples than this.
const MAX_SAMPLES_HIDDEN = 2;
// Where a name may stand, as steps right and down from its landing. The best come first.
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];
// A name that matters and finds no room beside its landing goes this far out, on a leader line.
const LEADER_LENGTHS_PX = [14, 28, 46, 70];

const SMALL_FONT_PX = 12.5;
// A contour needs this much line in view to carry its figure, and repeats it no closer than this.
const SHORTEST_LABELLED_PX = 45;
const FIGURE_SPACING_PX = 300;
// From the middle of a cable to the middle of its figure.
const FIGURE_LIFT_PX = 11;
// A figure lies along the chord between the samples this many to either side of it.
const FIGURE_SAMPLES = 3;

// Names of countries and seas are spaced out, as in an atlas, and kept few.
const REGION_FONTS = {
  country: { size: 11, slant: "", spacing: "1.2px", written: (name) => name.toUpperCase() },
  sea: { size: 13, slant: "italic", spacing: "0.8px", written: (name) => name },
};
const MAP_PIXELS_PER_REGION = 30_000;
// A name may overhang its region, so long as there is room for this share of its width.
const MIN_ROOM_SHARE = 0.55;
const REGION_MARGIN_PX = 8;
// Nearer the rim than this share of the radius, a region is too foreshortened for its name.
const RIM_SHARE = 0.9;

export class Labeller {
  #context;
  #projection;
  #style;
  #seen;
  #taken;
  #cablePixels = [];

  // `seen` is what overlay.js found in view. `obstacles` are boxes that no label may enter.
  constructor(context, projection, style, seen, obstacles) {
    this.#context = context;
    this.#projection = projection;
    this.#style = style;
    this.#seen = seen;
    const marks = [...seen.spots, ...seen.units];
    this.#taken = [
      ...obstacles,
      ...marks.map(({ x, y, reach }) => boxAround(x, y, 2 * reach - 2, 2 * reach - 2)),
    ];
    const cables = seen.strokes.filter(({ pen }) => pen !== "route" && !style.pens[pen].labelled);
    if (cables.length <= MAX_CABLES_AVOIDED) {
      this.#cablePixels = cables.flatMap((cable) => this.#pixelsOf(cable));
    }
    context.textAlign = "center";
    context.textBaseline = "middle";
  }

  // Each of these writes as much as will fit, and returns the texts that it wrote.

  nameLandings() {
    const { spots } = this.#seen;
    const isCrowded = spots.length > CROWD;
    const size = isCrowded || this.#projection.width < NARROW_MAP_PX ? SMALL_FONT_PX : 14.5;
    return this.#nameSpots(spots, size, 600, isCrowded ? MAX_SAMPLES_HIDDEN : Infinity);
  }

  nameUnits() {
    return this.#nameSpots(this.#seen.units, SMALL_FONT_PX - 1, 400, 0);
  }

  // Write one of each cable's figures along it, as near its middle as there is room.
  writeFigures(kind) {
    this.#context.font = font(SMALL_FONT_PX, 600);
    const cables = kind ? this.#seen.strokes.filter(({ figures }) => figures) : [];
    return cables.flatMap((cable) => {
      const text = cable.figures[kind];
      const places = this.#placesAlong(this.#pixelsOf(cable), text);
      const isClear = ({ boxes }) => boxes.every((box) => !this.#hidden(box, -3));
      const free = places.filter(({ boxes }) => boxes.every((box) => this.#isFree(box)));
      const place = free.find(isClear) ?? free[0];
      if (!place) return [];
      this.#taken.push(...place.boxes);
      this.#context.save();
      this.#context.translate(place.x, place.y);
      this.#context.rotate(place.angle);
      writeWithHalo(this.#context, text, 0, 1, this.#style);
      this.#context.restore();
      return [text];
    });
  }

  // Write the first line of each contour's tip on it.
  labelContours() {
    this.#context.font = font(SMALL_FONT_PX, 600);
    const written = [];
    for (const contour of this.#seen.strokes) {
      const pen = this.#style.pens[contour.pen];
      if (!pen.labelled) continue;
      const text = firstLine(contour.tip);
      const width = this.#context.measureText(text).width + 8;
      const pixels = this.#pixelsOf(contour);
      if (pixels.length < 2 || spanOf(pixels) < SHORTEST_LABELLED_PX) continue;
      for (const index of fromTheMiddle(pixels.length)) {
        const [x, y] = pixels[index];
        const box = boxAround(x, y, width, SMALL_FONT_PX + 6);
        const repeats = written.some((other) =>
          other.text === text && Math.hypot(other.x - x, other.y - y) < FIGURE_SPACING_PX
        );
        if (repeats || !this.#isFree(box)) continue;
        this.#write(text, box, pen.colour);
        written.push({ text, x, y });
      }
    }
    return written.map(({ text }) => text);
  }

  // A zone in several parts is named once.
  nameZones() {
    this.#context.font = font(SMALL_FONT_PX, 600, "italic");
    const written = new Set();
    for (const { nameAt, tip } of this.#seen.areas) {
      const pixel = nameAt && this.#projection.project(nameAt);
      const name = firstLine(tip);
      if (!pixel || written.has(name)) continue;
      const text = shortened(this.#context, name, WIDEST_NAME_PX);
      const extent = [this.#context.measureText(text).width + 2, SMALL_FONT_PX + 2];
      const middle = boxAround(...pixel, ...extent);
      const box = this.#isFree(middle) && !this.#hidden(middle)
        ? middle
        : this.#bestPlace({ x: pixel[0], y: pixel[1], reach: NAME_GAP_PX }, extent, 0)?.box;
      if (!box) continue;
      this.#write(text, box);
      written.add(name);
    }
    return [...written];
  }

  // A region is { name, kind, anchors }. An anchor is [lon, lat, room], and the roomiest are first.
  nameRegions(regions) {
    const { width, height } = this.#projection;
    const context = this.#context;
    const written = [];
    context.save();
    for (const { name, kind, anchors } of regions) {
      if (written.length * MAP_PIXELS_PER_REGION > width * height) break;
      const { size, slant, spacing, written: spelt } = REGION_FONTS[kind];
      const candidates = this.#anchorsInView(anchors, size);
      if (!candidates.length) continue;
      context.font = font(size, 400, slant);
      context.letterSpacing = spacing;
      const lines = kind === "sea" || name.length > 12 ? inTwoLines(spelt(name)) : [spelt(name)];
      const textWidth = Math.max(...lines.map((line) => context.measureText(line).width));
      const textHeight = lines.length * (size + 2);
      const boxAt = ({ x, y }) =>
        boxAround(x, y, textWidth + 2 * REGION_MARGIN_PX, textHeight + REGION_MARGIN_PX);
      const place = candidates.find((anchor) =>
        2 * anchor.roomPx > MIN_ROOM_SHARE * textWidth && this.#isFree(boxAt(anchor)) &&
        !this.#hidden(boxAt(anchor))
      );
      if (!place) continue;
      this.#taken.push(boxAt(place));
      context.fillStyle = this.#style.regionNames[kind];
      lines.forEach((line, index) => {
        context.fillText(line, place.x, place.y + (index + 0.5) * (size + 2) - textHeight / 2);
      });
      written.push(name);
    }
    context.restore();
    return written;
  }

  #anchorsInView(anchors, leastRoomPx) {
    const { camera, centre, radius } = this.#projection;
    return anchors.flatMap(([lon, lat, room]) => {
      const roomPx = room * camera.scale;
      const pixel = 2 * roomPx > leastRoomPx && this.#projection.project([lon, lat]);
      if (!this.#projection.shows(pixel)) return [];
      const [x, y] = pixel;
      return Math.hypot(x - centre[0], y - centre[1]) < RIM_SHARE * radius
        ? [{ x, y, roomPx }]
        : [];
    });
  }

  // Name spots in order of `rank`. One with no rank may hide `mostHidden` samples of cable.
  #nameSpots(spots, size, weight, mostHidden) {
    const widest = Math.min(WIDEST_NAME_PX, this.#projection.width / 3);
    const named = [];
    for (const spot of spots.toSorted((a, b) => b.rank - a.rank).slice(0, MAX_NAMES)) {
      this.#context.font = spot.quiet ? font(SMALL_FONT_PX, 400, "italic") : font(size, weight);
      const name = firstLine(spot.tip);
      const text = shortened(this.#context, name, widest);
      const extent = [this.#context.measureText(text).width + 2, size + 2];
      for (const leader of spot.rank > 0 ? [0, ...LEADER_LENGTHS_PX] : [0]) {
        const place = this.#bestPlace(spot, extent, leader);
        if (!place || (spot.rank <= 0 && place.hidden > mostHidden)) continue;
        if (leader) this.#drawLeader(spot, place.anchor);
        this.#write(text, place.box);
        named.push(name);
        break;
      }
    }
    return named;
  }

  // Return the places on both sides of a line, from its middle out. Slanting text is covered by a
  // row of small boxes.
  #placesAlong(pixels, text) {
    const width = this.#context.measureText(text).width;
    const count = Math.ceil(width / SMALL_FONT_PX);
    return fromTheMiddle(pixels.length).flatMap((index) => {
      const [fromX, fromY] = pixels[Math.max(index - FIGURE_SAMPLES, 0)];
      const [toX, toY] = pixels[Math.min(index + FIGURE_SAMPLES, pixels.length - 1)];
      const angle = Math.atan((toY - fromY) / (toX - fromX)) || 0; // never upside down
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      return [FIGURE_LIFT_PX, -FIGURE_LIFT_PX].map((lift) => {
        const x = pixels[index][0] + lift * sin;
        const y = pixels[index][1] - lift * cos;
        const boxes = Array.from({ length: count }, (_, step) => {
          const along = ((step + 0.5) / count - 0.5) * width;
          return boxAround(x + along * cos, y + along * sin, SMALL_FONT_PX, SMALL_FONT_PX);
        });
        return { x, y, angle, boxes };
      });
    });
  }

  #pixelsOf({ runs }) {
    return runs.flatMap((run) => pixelsAlong(this.#projection, run, CABLE_SAMPLE_PX));
  }

  // Return the free side of a spot on which a name hides the least cable, or null.
  #bestPlace(spot, [width, height], leader) {
    let best = null;
    for (const [right, down] of SIDES) {
      const step = (spot.reach + NAME_GAP_PX + leader) / Math.hypot(right, down);
      const anchor = [spot.x + right * step, spot.y + down * step];
      const x = anchor[0] + (right * width) / 2;
      const y = anchor[1] + (down * height) / 2;
      const box = boxAround(x, y, width, height);
      if (!this.#isFree(box)) continue;
      const hidden = this.#hidden(box);
      if (!best || hidden < best.hidden) best = { box, anchor, hidden };
      if (!hidden) break;
    }
    return best;
  }

  // Return how many samples of cable lie in a box, or within a margin of it.
  #hidden({ left, top, right, bottom }, margin = 2) {
    return this.#cablePixels.filter(([x, y]) =>
      x > left - margin && x < right + margin && y > top - margin && y < bottom + margin
    ).length;
  }

  #isFree(box) {
    const inside = this.#projection.shows([box.left, box.top], 2) &&
      this.#projection.shows([box.right, box.bottom], 2);
    return inside && !this.#taken.some((other) => overlap(box, other));
  }

  #drawLeader({ x, y, reach }, [endX, endY]) {
    const share = reach / Math.hypot(endX - x, endY - y);
    const start = [x + share * (endX - x), y + share * (endY - y)];
    const pen = { colour: this.#style.text + "b0", width: 1 };
    strokeWith(this.#context, pathOf([start, [endX, endY]]), pen);
  }

  #write(text, box, colour) {
    this.#taken.push(box);
    const x = (box.left + box.right) / 2;
    const y = (box.top + box.bottom) / 2 + 1;
    writeWithHalo(this.#context, text, x, y, this.#style, colour);
  }
}

function firstLine(tip) {
  return tip.split("\n")[0];
}

// Break a name at the space nearest its middle, if it has one.
function inTwoLines(name) {
  const spaces = [...name.matchAll(/ /g)].map(({ index }) => index);
  const [at] = spaces.sort((a, b) => Math.abs(2 * a - name.length) - Math.abs(2 * b - name.length));
  return at === undefined ? [name] : [name.slice(0, at), name.slice(at + 1)];
}

function boxAround(x, y, width, height) {
  return { left: x - width / 2, top: y - height / 2, right: x + width / 2, bottom: y + height / 2 };
}

function overlap(a, b) {
  return a.left < b.right && a.right > b.left && a.top < b.bottom && a.bottom > b.top;
}

function spanOf(pixels) {
  const [startX, startY] = pixels[0];
  return pixels.reduce((most, [x, y]) => Math.max(most, Math.hypot(x - startX, y - startY)), 0);
}

// Return the indices of a list, the nearest to its middle first.
function fromTheMiddle(length) {
  const fromMiddle = (index) => Math.abs(2 * index + 1 - length);
  return [...Array(length).keys()].sort((a, b) => fromMiddle(a) - fromMiddle(b));
}
