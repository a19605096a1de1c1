// Where the camera starts, and how far it may zoom.

import { clamp } from "./drawing.js";

const OPENING_VIEW = { longitude: 10, latitude: 25 };
// In pixels to a degree. A lone landing is shown with some 3,000 km around it.
const LONE_LANDING_SCALE = 32;
// In pixels to a degree: some 20 m to a pixel, which is finer than any route is worked out.
const CLOSEST_SCALE = 5000;
// Zooming stops when a cell of the coast is this many pixels wide, before it looks like stairs.
const LARGEST_CELL_PX = 5;
const HIGHEST_FRAMING_LATITUDE = 80;
const SCALE_PRECISION = 1.01;
const CENTRING_ROUNDS = 2;

export function showsAll(projection, positions, marginX, marginY = marginX) {
  return positions.every((at) => projection.shows(projection.project(at), marginX, marginY));
}

// Return the camera that shows the positions as large as will fit, with room for their names.
export function framing(Projection, positions, width, height) {
  const wholeEarth = Projection.wholeEarthScale(width, height);
  if (!positions.length) return { ...OPENING_VIEW, scale: wholeEarth };

  const lats = positions.map(([, lat]) => lat);
  const camera = { longitude: middleLongitude(positions), latitude: framingLatitude(middle(lats)) };
  const alone = positions.every((position) => String(position) === String(positions[0]));
  if (alone) return { ...camera, scale: LONE_LANDING_SCALE };

  const marginX = Math.min(95, width * 0.13);
  const marginY = Math.min(60, height * 0.12);
  const seenAt = (scale) => new Projection({ ...camera, scale }, width, height);
  const fits = (scale) => showsAll(seenAt(scale), positions, marginX, marginY);

  // Parallels curve on a globe, so the middle latitude is not quite the middle of the picture.
  let scale = largestThatFits(fits, wholeEarth);
  for (let round = 0; round < CENTRING_ROUNDS; round++) {
    const projection = seenAt(scale);
    const ys = positions.map((at) => projection.project(at)).filter(Boolean).map(([, y]) => y);
    const centre = ys.length && projection.unproject([width / 2, middle(ys)]);
    if (centre) camera.latitude = framingLatitude(centre[1]);
    scale = largestThatFits(fits, wholeEarth);
  }
  return { ...camera, scale };
}

// Return the least and the most scale. A study smaller than the coast's cells can still be seen.
export function zoomRange(projection, cellDegrees, framedScale) {
  const least = projection.constructor.wholeEarthScale(projection.width, projection.height);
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
