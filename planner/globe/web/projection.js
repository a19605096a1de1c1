// One map's view of the globe, as deck.gl projects it, in the terms that the other modules use.
//
// A position is [lon, lat] in degrees, and a pixel is [x, y] from the map's top left corner.
// A camera is { longitude, latitude, scale }: the position at the centre, and how many pixels a
// degree of latitude takes up there. North is always up.

import { clamp } from "./drawing.js";

const RADIANS = Math.PI / 180;
const HIGHEST_CAMERA_LATITUDE = 85;
// At deck.gl's zoom 0, the parallel through the centre is this long.
const TILE_PX = 512;
// The share of a map's shorter side that the whole Earth takes up.
const WHOLE_EARTH_SHARE = 0.96;
// Each of deck.gl's steps towards a pixel leaves a small part of the miss.
const HOLDING_STEPS = 4;

// Return the longitude, give or take whole turns, that lies nearest to another.
export function nearestTurn(longitude, other) {
  return longitude + 360 * Math.round((other - longitude) / 360);
}

export function zoomOf({ latitude, scale }) {
  return Math.log2((360 * scale * Math.cos(latitude * RADIANS)) / TILE_PX);
}

export function viewStateOf(camera) {
  return { longitude: camera.longitude, latitude: camera.latitude, zoom: zoomOf(camera) };
}

export function cameraOf({ longitude, latitude, zoom }) {
  return cameraAt(longitude, latitude, 2 ** (zoom - zoomOf({ latitude, scale: 1 })));
}

export function cameraAt(longitude, latitude, scale) {
  return {
    longitude: nearestTurn(longitude, 0),
    latitude: clamp(latitude, -HIGHEST_CAMERA_LATITUDE, HIGHEST_CAMERA_LATITUDE),
    scale,
  };
}

export function wholeEarthScale(width, height) {
  return (WHOLE_EARTH_SHARE * Math.min(width, height) * RADIANS) / 2;
}

export class Projection {
  #view;
  #viewport;

  // `view` is a globe view of deck.gl's that fills its canvas.
  constructor(view, camera, width, height) {
    this.#view = view;
    this.#viewport = view.makeViewport({ width, height, viewState: viewStateOf(camera) });
    this.altitude = view.props.altitude; // of the camera, in heights of the map
    this.camera = camera;
    this.width = width;
    this.height = height;
    this.centre = [width / 2, height / 2];
  }

  seenFrom(camera) {
    return new Projection(this.#view, camera, this.width, this.height);
  }

  // The radius of the Earth's disc, in pixels. Perspective makes it a little less than the globe's.
  get radius() {
    const radius = this.camera.scale / RADIANS;
    const distance = this.altitude * this.height;
    return radius / Math.sqrt(1 + (2 * radius) / distance);
  }

  // Return a position's pixel, or null if it is round the back.
  project(position) {
    const [x, y, z] = this.#viewport.projectPosition(position);
    const [eyeX, eyeY, eyeZ] = this.#viewport.cameraPosition;
    const facesCamera = x * (eyeX - x) + y * (eyeY - y) + z * (eyeZ - z) > 0;
    return facesCamera ? this.#viewport.project(position).slice(0, 2) : null;
  }

  // Return the position under a pixel, or null in space.
  unproject([x, y]) {
    if (Math.hypot(x - this.centre[0], y - this.centre[1]) >= this.radius) return null;
    const [lon, lat] = this.#viewport.unproject([x, y]);
    return [nearestTurn(lon, this.camera.longitude), lat];
  }

  // Return the stretches of a line that face the viewer, as lists of pixels.
  trace(path) {
    const runs = [[]];
    for (const position of path) {
      const pixel = this.project(position);
      if (pixel) runs.at(-1).push(pixel);
      else if (runs.at(-1).length) runs.push([]);
    }
    return runs.filter((run) => run.length);
  }

  shows(pixel, marginX = 0, marginY = marginX) {
    if (!pixel) return false;
    const [x, y] = pixel;
    return x >= marginX && x <= this.width - marginX && y >= marginY && y <= this.height - marginY;
  }

  // Return the camera that puts a position under a pixel, or as near as the globe's rim allows.
  holding(position, pixel) {
    let projection = this.seenFrom(this.camera);
    for (let step = 0; step < HOLDING_STEPS; step++) {
      const { longitude, latitude } = projection.#viewport.panByPosition(position, pixel);
      projection = this.seenFrom(cameraAt(longitude, latitude, this.camera.scale));
    }
    return projection.camera;
  }

  // Return the camera after the map has slid by some pixels.
  panned(right, down) {
    const { longitude, latitude, scale } = this.camera;
    const east = -right / (scale * Math.cos(latitude * RADIANS));
    return cameraAt(longitude + east, latitude + down / scale, scale);
  }

  // West, south, east and north of what is on screen, or null if some of that is space.
  get box() {
    const shares = [0, 0.25, 0.5, 0.75, 1];
    const positions = shares.flatMap((across) =>
      shares.map((down) => this.unproject([across * this.width, down * this.height]))
    );
    if (positions.includes(null)) return null;
    const lons = positions.map(([lon]) => lon);
    const lats = positions.map(([, lat]) => lat);
    return [Math.min(...lons), Math.min(...lats), Math.max(...lons), Math.max(...lats)];
  }
}
