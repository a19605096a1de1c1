// Where the camera starts, and how far it may zoom.

import { clamp } from "./drawing.js";
import { cameraAt, wholeEarthScale } from "./projection.js";

// Beside the network and above it, for its names. On a page, buttons lie along the top.
const MARGINS_PX = [95, 56];
export const TIGHT_MARGINS_PX = [70, 24];
const LARGEST_MARGIN_SHARE = 0.12;

const OPENING_VIEW = { longitude: 10, latitude: 25 };
// In pixels to a degree. A lone landing is shown with some 3,000 km around it.
const LONE_LANDING_SCALE = 32;
// In pixels to a degree: some 20 m to a pixel, which is finer than any route is worked out.
// Not far beyond it, deck.gl would swap the globe for a flat map.
const CLOSEST_SCALE = 5000;
// Zooming stops when a cell of the coast is this many pixels wide. The data has no more to show.
const LARGEST_CELL_PX = 10;
const HIGHEST_FRAMING_LATITUDE = 80;
const SCALE_PRECISION = 1.01;
const CENTRING_ROUNDS = 2;

export function showsAll(projection, positions, marginX, marginY = marginX) {
  return positions.every((at) => projection.shows(projection.project(at), marginX, marginY));
}

// Return the camera that shows the positions on a map as large as will fit inside its margins.
export function framing(projection, positions, [mostX, mostY] = MARGINS_PX) {
  const { width, height } = projection;
  const wholeEarth = wholeEarthScale(width, height);
  if (!positions.length) return { ...OPENING_VIEW, scale: wholeEarth };

  const lats = positions.map(([, lat]) => lat);
  let centre = [middleLongitude(positions), middle(lats)];
  const cameraFor = (scale) => cameraAt(centre[0], framingLatitude(centre[1]), scale);
  const alone = positions.every((position) => String(position) === String(positions[0]));
  if (alone) return cameraFor(LONE_LANDING_SCALE);

  const margins = [mostX, mostY].map((most, axis) =>
    Math.min(most, LARGEST_MARGIN_SHARE * [width, height][axis])
  );
  const fits = (scale) => showsAll(projection.seenFrom(cameraFor(scale)), positions, ...margins);

  // Meridians and parallels curve, so the middle position is not quite the middle of the picture.
  let scale = largestThatFits(fits, wholeEarth);
  for (let round = 0; round < CENTRING_ROUNDS; round++) {
    const seen = projection.seenFrom(cameraFor(scale));
    const pixels = positions.map((at) => seen.project(at)).filter(Boolean);
    const middlePixel = [0, 1].map((axis) => middle(pixels.map((pixel) => pixel[axis])));
    centre = (pixels.length && seen.unproject(middlePixel)) || centre;
    scale = largestThatFits(fits, wholeEarth);
  }
  return cameraFor(scale);
}

// Return the least and the most scale. A study smaller than the coast's cells can still be seen.
export function zoomRange(projection, cellDegrees, framedScale) {
  const least = wholeEarthScale(projection.width, projection.height);
  const most = Math.max(LARGEST_CELL_PX / cellDegrees, 2 * framedScale);
  return [least, Math.min(most, CLOSEST_SCALE)];
}

// Bisect for the largest scale that fits, or return `least` if none does.
function largestThatFits(fits, least) {
  let low = least;
  let high = CLOSEST_SCALE;
  while (high / low > SCALE_PRECISION) {
    const scale = Math.sqrt(low * high);
    if (fits(scale)) low = scale;
    else high = scale;
  }
  return low;
}

// The middle is opposite the widest gap, so a Pacific study is centred on the Pacific.
function middleLongitude(positions) {
  const lons = positions.map(([lon]) => ((lon % 360) + 360) % 360).sort((a, b) => a - b);
  const gaps = lons.map((lon, index) => (lons[index + 1] ?? lons[0] + 360) - lon);
  const widest = gaps.indexOf(Math.max(...gaps));
  return ((lons[widest] + gaps[widest] / 2) % 360) - 180;
}

function middle(values) {
  return (Math.min(...values) + Math.max(...values)) / 2;
}

function framingLatitude(latitude) {
  return clamp(latitude, -HIGHEST_FRAMING_LATITUDE, HIGHEST_FRAMING_LATITUDE);
}
