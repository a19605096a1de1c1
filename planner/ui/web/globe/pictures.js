// The shaded pictures of the Earth: the whole `world`, and a sharper `patch` of what is in view.
// The server describes each as { id, url, bounds }, with bounds west, south, east and north.

import { fetchMedia } from "../files.js";

// A patch this many times taller than the view is too blurred, and a new one is asked for.
const MOST_ENLARGEMENT = 2.2;
// In degrees of longitude. For a wider view the world's picture is sharp enough.
const WIDEST_PATCH = 140;

export class Pictures {
  #wanted = [];
  #loaded = new Map(); // by id
  #loading = new Set(); // addresses
  #onLoad;

  constructor(onLoad) {
    this.#onLoad = onLoad;
  }

  // A picture replaces the one before it only once it has loaded, so the map is never blank.
  want(pictures) {
    this.#wanted = pictures;
    for (const picture of pictures) {
      if (!this.#has(picture) && !this.#loading.has(picture.url)) this.#load(picture);
    }
  }

  get complete() {
    return this.#wanted.every((picture) => this.#has(picture));
  }

  // Return what to draw for a box, from the bottom up. The world is left out where it is hidden,
  // since without a graphics card it takes a good part of a second to prepare.
  under(box) {
    const patch = this.#loaded.get("patch");
    const hidden = covers((patch ?? this.#wantedPatch)?.bounds, box);
    return [!hidden && this.#loaded.get("world"), patch].filter(Boolean);
  }

  needsPatchFor(box) {
    if (!box) return false;
    const [west, south, east, north] = box;
    if (east - west > WIDEST_PATCH) return false;
    const bounds = this.#wantedPatch?.bounds;
    if (!covers(bounds, box)) return true;
    const [, patchSouth, , patchNorth] = bounds;
    return patchNorth - patchSouth > MOST_ENLARGEMENT * (north - south);
  }

  get #wantedPatch() {
    return this.#wanted.find(({ id }) => id === "patch");
  }

  #has({ id, url }) {
    return this.#loaded.get(id)?.url === url;
  }

  async #load(picture) {
    this.#loading.add(picture.url);
    try {
      const bitmap = await createImageBitmap(await fetchMedia(picture.url));
      if (!this.#wanted.some(({ url }) => url === picture.url)) return;
      this.#loaded.set(picture.id, { ...picture, bitmap });
      this.#onLoad();
    } catch {
      // The server has moved on to another picture. If not, the next rerun asks again.
    } finally {
      this.#loading.delete(picture.url);
    }
  }
}

function covers(outer, inner) {
  if (!outer || !inner) return false;
  const [outerWest, outerSouth, outerEast, outerNorth] = outer;
  const [west, south, east, north] = inner;
  const turn = 360 * Math.round((west - outerWest) / 360);
  return outerWest + turn <= west && outerEast + turn >= east &&
    outerSouth <= south && outerNorth >= north;
}
