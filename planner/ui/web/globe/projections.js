// From positions to pixels and back, on a globe or on a flat map.
//
// A position is [lon, lat] in degrees, and a pixel is [x, y] from the panel's top left corner.
// A camera is { longitude, latitude, scale }: the position at the centre, and how many pixels a
// degree of latitude takes up there. North is always up. Both projections answer the same calls.

import { clamp } from "./drawing.js";

const RADIANS = Math.PI / 180;
const HIGHEST_CAMERA_LATITUDE = 85;
// A flat map is narrowed to suit the latitude at its centre, but no further than this.
const LEAST_SQUEEZE = 0.4;
// Nearer the rim than this share of the radius, a small move of the pointer would spin the globe.
const GRIP_SHARE = 0.95;

// Return the longitude, give or take whole turns, that lies nearest to another.
export function nearestTurn(longitude, other) {
  return longitude + 360 * Math.round((other - longitude) / 360);
}

function cameraAt(longitude, latitude, scale) {
  return {
    longitude: nearestTurn(longitude, 0),
    latitude: clamp(latitude, -HIGHEST_CAMERA_LATITUDE, HIGHEST_CAMERA_LATITUDE),
    scale,
  };
}

export function unitVector([lon, lat]) {
  const across = Math.cos(lat * RADIANS);
  return [
    across * Math.cos(lon * RADIANS),
    across * Math.sin(lon * RADIANS),
    Math.sin(lat * RADIANS),
  ];
}

// A line is traced on every frame of a drag, so its trigonometry is done once and kept.
const vectorsByPath = new WeakMap();

function vectorsOf(path) {
  if (!vectorsByPath.has(path)) vectorsByPath.set(path, path.map(unitVector));
  return vectorsByPath.get(path);
}

function dot(a, b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

class Projection {
  constructor(camera, width, height) {
    this.camera = camera;
    this.width = width;
    this.height = height;
    this.centre = [width / 2, height / 2];
  }

  shows(pixel, marginX = 0, marginY = marginX) {
    if (!pixel) return false;
    const [x, y] = pixel;
    return x >= marginX && x <= this.width - marginX && y >= marginY && y <= this.height - marginY;
  }

  // Return the camera after the map has slid by some pixels.
  panned(right, down, scale = this.camera.scale) {
    const { longitude, latitude } = this.camera;
    return cameraAt(longitude - right / (scale * this.squeeze), latitude + down / scale, scale);
  }

  get squeeze() {
    return Math.max(Math.cos(this.camera.latitude * RADIANS), LEAST_SQUEEZE);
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

// The orthographic projection: the Earth as seen from very far away.
export class GlobeProjection extends Projection {
  constructor(camera, width, height) {
    super(camera, width, height);
    this.radius = camera.scale / RADIANS;
    this.east = unitVector([camera.longitude + 90, 0]);
    this.north = unitVector([camera.longitude, camera.latitude + 90]);
    this.outward = unitVector([camera.longitude, camera.latitude]);
  }

  // The scale at which the whole Earth just fits.
  static wholeEarthScale(width, height) {
    return 0.47 * Math.min(width, height) * RADIANS;
  }

  // Return a position's pixel, or null if it is round the back.
  project(position) {
    const vector = unitVector(position);
    return dot(vector, this.outward) > 0 ? this.#pixelOf(vector) : null;
  }

  // Return the position under a pixel, or null in space.
  unproject(pixel) {
    const seen = this.#seenAt(pixel, this.radius);
    if (!seen) return null;
    const [x, y, z] = [0, 1, 2].map((axis) =>
      seen.east * this.east[axis] + seen.north * this.north[axis] +
      seen.outward * this.outward[axis]
    );
    const lon = nearestTurn(Math.atan2(y, x) / RADIANS, this.camera.longitude);
    return [lon, Math.atan2(z, Math.hypot(x, y)) / RADIANS];
  }

  // Return the stretches of a line that face the viewer, as lists of pixels.
  traceLine(path) {
    const runs = [[]];
    for (const vector of vectorsOf(path)) {
      if (dot(vector, this.outward) > 0) runs.at(-1).push(this.#pixelOf(vector));
      else if (runs.at(-1).length) runs.push([]);
    }
    return runs.filter((run) => run.length > 1);
  }

  // Return an outline to fill. What is round the back is pressed onto the rim.
  traceRing(ring) {
    const vectors = vectorsOf(ring);
    if (!vectors.some((vector) => dot(vector, this.outward) > 0)) return [];
    return [vectors.map((vector) => {
      if (dot(vector, this.outward) > 0) return this.#pixelOf(vector);
      const offCentre = Math.hypot(dot(vector, this.east), dot(vector, this.north));
      return this.#pixelOf(vector, this.radius / offCentre);
    })];
  }

  // Return three numbers for each unit vector, as WebGL takes them: across and up the panel, from
  // -1 to 1, and towards the viewer.
  meshOf(vectors) {
    const mesh = new Float32Array(3 * vectors.length);
    vectors.forEach((vector, corner) => {
      const across = (this.radius * dot(vector, this.east)) / (this.width / 2);
      const up = (this.radius * dot(vector, this.north)) / (this.height / 2);
      mesh.set([across, up, dot(vector, this.outward)], 3 * corner);
    });
    return mesh;
  }

  // Return the camera, at a new scale, that brings what is under one pixel to another.
  carried(from, to, scale) {
    const position = this.unproject(from);
    const seen = this.#seenAt(to, scale / RADIANS);
    const slid = this.panned(to[0] - from[0], to[1] - from[1], scale);
    if (!position || !seen || Math.hypot(seen.east, seen.north) > GRIP_SHARE) return slid;

    // Solve sin(lat) = north·cos(tilt) + outward·sin(tilt) for the camera's latitude, `tilt`.
    const [lon, lat] = position;
    const sine = Math.sin(lat * RADIANS) / Math.hypot(seen.north, seen.outward);
    if (Math.abs(sine) > 1) return slid;
    const tilt = Math.asin(sine) - Math.atan2(seen.north, seen.outward);
    const turn = Math.atan2(seen.east, seen.outward * Math.cos(tilt) - seen.north * Math.sin(tilt));
    const longitude = nearestTurn(lon - turn / RADIANS, this.camera.longitude);
    // Beyond a pole, the only answer with north up is on the other side of the world.
    if (Math.abs(longitude - this.camera.longitude) > 90) return slid;
    return cameraAt(longitude, tilt / RADIANS, scale);
  }

  get earthOutline() {
    const outline = new Path2D();
    outline.arc(...this.centre, this.radius - 0.5, 0, 2 * Math.PI);
    return outline;
  }

  #pixelOf(vector, radius = this.radius) {
    return [
      this.width / 2 + radius * dot(vector, this.east),
      this.height / 2 - radius * dot(vector, this.north),
    ];
  }

  // Return the unit vector under a pixel, in the viewer's axes.
  #seenAt([x, y], radius) {
    const east = (x - this.width / 2) / radius;
    const north = (this.height / 2 - y) / radius;
    const rest = 1 - east ** 2 - north ** 2;
    return rest < 0 ? null : { east, north, outward: Math.sqrt(rest) };
  }
}

// The equirectangular projection, true to scale along the parallel at its centre.
export class FlatProjection extends Projection {
  static wholeEarthScale(width, height) {
    return Math.min(width / 360, height / 180);
  }

  project([lon, lat]) {
    return this.pixelWithoutWrapping([nearestTurn(lon, this.camera.longitude), lat]);
  }

  pixelWithoutWrapping([lon, lat]) {
    const { longitude, latitude, scale } = this.camera;
    return [
      this.width / 2 + (lon - longitude) * scale * this.squeeze,
      this.height / 2 - (lat - latitude) * scale,
    ];
  }

  unproject([x, y]) {
    const { longitude, latitude, scale } = this.camera;
    const east = (x - this.width / 2) / (scale * this.squeeze);
    const lat = latitude - (y - this.height / 2) / scale;
    return Math.abs(lat) > 90 || Math.abs(east) > 180 ? null : [longitude + east, lat];
  }

  // A line may leave by one edge of the world and come back by the other, so it has three copies.
  traceLine(path) {
    const [[firstLon]] = path;
    const nearest = nearestTurn(firstLon, this.camera.longitude) - firstLon;
    return [nearest - 360, nearest, nearest + 360].map((turn) =>
      path.map(([lon, lat]) => this.pixelWithoutWrapping([lon + turn, lat]))
    );
  }

  traceRing(ring) {
    return this.traceLine(ring);
  }

  carried(from, to, scale) {
    const position = this.unproject(from);
    if (!position) return this.panned(to[0] - from[0], to[1] - from[1], scale);
    const onPosition = { longitude: position[0], latitude: position[1], scale };
    // The latitude comes first, because it sets how wide a degree of longitude is.
    const { latitude } = this.#seenBy(onPosition).panned(0, to[1] - this.height / 2);
    return this.#seenBy({ ...onPosition, latitude }).panned(to[0] - this.width / 2, 0);
  }

  get earthOutline() {
    const [left, top] = this.pixelWithoutWrapping([this.camera.longitude - 180, 90]);
    const [right, bottom] = this.pixelWithoutWrapping([this.camera.longitude + 180, -90]);
    const outline = new Path2D();
    outline.rect(left, top, right - left, bottom - top);
    return outline;
  }

  #seenBy(camera) {
    return new FlatProjection(camera, this.width, this.height);
  }
}
