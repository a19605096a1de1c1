// Names of landings and figures on contours, placed greedily so that none covers another.
// A box is { left, top, right, bottom }, in pixels.

import { font, shortened, writeWithHalo } from "./drawing.js";
import { pathOf, pixelsAlong, strokeWith } from "./lines.js";

const MOST_NAMES = 250;
// With more landings in view than this, or on a narrower map than that, names are smaller.
const CROWD = 25;
const NARROW_MAP_PX = 600;
const WIDEST_NAME_PX = 190;
const NAME_GAP_PX = 3.5;
// With more cables than this, steering the names clear of them is slow and hopeless.
const MOST_CABLES_AVOIDED = 200;
const CABLE_SAMPLE_PX = 7;
// On a crowded map, a landing with no limit goes unnamed rather than hide more samples than this.
const MOST_SAMPLES_HIDDEN = 2;
// Where a name may stand, as steps right and down from its landing. The best come first.
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];
// A name that matters and finds no room beside its landing goes this far out, on a leader line.
const LEADER_LENGTHS_PX = [14, 28, 46, 70];
const CONTOUR_FONT_PX = 12.5;
// A contour needs this much line in view to carry its figure, and repeats it no closer than this.
const SHORTEST_LABELLED_PX = 45;
const FIGURE_SPACING_PX = 300;

export class Labeller {
  #context;
  #projection;
  #colours;
  #taken;

  // `obstacles` are boxes that no label may enter.
  constructor(context, projection, colours, obstacles) {
    this.#context = context;
    this.#projection = projection;
    this.#colours = colours;
    this.#taken = [...obstacles];
    context.textAlign = "center";
    context.textBaseline = "middle";
  }

  // Name as many landings as will fit, in order of `rank`, and return the names that were written.
  nameLandings(spots, units, strokes) {
    const crowded = spots.length > CROWD || this.#projection.width < NARROW_MAP_PX;
    const size = crowded ? 12.5 : 14.5;
    this.#context.font = font(size, 600);
    for (const { x, y, reach } of [...spots, ...units]) {
      this.#taken.push(boxAround(x, y, 2 * reach - 2, 2 * reach - 2));
    }
    const cablePixels = this.#cablePixels(strokes);
    const widest = Math.min(WIDEST_NAME_PX, this.#projection.width / 3);
    const named = [];
    for (const spot of spots.toSorted((a, b) => b.rank - a.rank).slice(0, MOST_NAMES)) {
      const text = shortened(this.#context, spot.name, widest);
      const extent = [this.#context.measureText(text).width + 2, size + 2];
      for (const leader of spot.rank > 0 ? [0, ...LEADER_LENGTHS_PX] : [0]) {
        const place = this.#bestPlace(spot, extent, leader, cablePixels);
        if (!place) continue;
        if (spots.length > CROWD && !spot.rank && place.hidden > MOST_SAMPLES_HIDDEN) continue;
        if (leader) this.#drawLeader(spot, place.anchor);
        this.#write(text, place.box);
        named.push(spot.name);
        break;
      }
    }
    return named;
  }

  // Write the first line of each stroke's tip on the stroke, as on a contour map.
  labelContours(strokes, pens) {
    this.#context.font = font(CONTOUR_FONT_PX, 600);
    const written = [];
    for (const { runs, tip, pen } of strokes) {
      const [text] = tip.split("\n");
      const width = this.#context.measureText(text).width + 8;
      const pixels = runs.flatMap((run) => pixelsAlong(this.#projection, run, CABLE_SAMPLE_PX));
      if (pixels.length < 2 || spanOf(pixels) < SHORTEST_LABELLED_PX) continue;
      for (const [x, y] of fromTheMiddle(pixels)) {
        const box = boxAround(x, y, width, CONTOUR_FONT_PX + 6);
        const repeats = written.some((other) =>
          other.text === text && Math.hypot(other.x - x, other.y - y) < FIGURE_SPACING_PX
        );
        if (repeats || !this.#isFree(box)) continue;
        this.#write(text, box, pens[pen].colour);
        written.push({ text, x, y });
      }
    }
  }

  #cablePixels(strokes) {
    const cables = strokes.filter(({ pen }) => pen !== "route");
    if (cables.length > MOST_CABLES_AVOIDED) return [];
    const runs = cables.flatMap(({ runs }) => runs);
    return runs.flatMap((run) => pixelsAlong(this.#projection, run, CABLE_SAMPLE_PX));
  }

  // Return the free side of a landing on which a name hides the least cable, or null.
  #bestPlace(spot, [width, height], leader, cablePixels) {
    let best = null;
    for (const [right, down] of SIDES) {
      const step = (spot.reach + NAME_GAP_PX + leader) / Math.hypot(right, down);
      const anchor = [spot.x + right * step, spot.y + down * step];
      const x = anchor[0] + (right * width) / 2;
      const y = anchor[1] + (down * height) / 2;
      const box = boxAround(x, y, width, height);
      if (!this.#isFree(box)) continue;
      const hidden = cablePixels.filter(([cableX, cableY]) =>
        Math.abs(cableX - x) < width / 2 + 2 && Math.abs(cableY - y) < height / 2 + 2
      ).length;
      if (!best || hidden < best.hidden) {
        best = { box, anchor, hidden };
      }
      if (!hidden) {
        break;
      }
    }
    return best;
  }

  #isFree(box) {
    const inside = this.#projection.shows([box.left, box.top], 2) &&
      this.#projection.shows([box.right, box.bottom], 2);
    return inside && !this.#taken.some((other) => overlap(box, other));
  }

  #drawLeader({ x, y }, anchor) {
    strokeWith(this.#context, pathOf([[[x, y], anchor]]), { colour: "#ffffffb0", width: 1 });
  }

  #write(text, box, colour) {
    this.#taken.push(box);
    const x = (box.left + box.right) / 2;
    const y = (box.top + box.bottom) / 2 + 1;
    writeWithHalo(this.#context, text, x, y, this.#colours, colour);
  }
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

function fromTheMiddle(pixels) {
  const middle = Math.floor(pixels.length / 2);
  return [...pixels.slice(middle), ...pixels.slice(0, middle).reverse()];
}
