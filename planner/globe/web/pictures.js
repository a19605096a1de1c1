// The shaded pictures of the Earth: the whole `world`, and a sharper `patch` of what is in view.
// Each is described as { id, image, bounds, depths, layer }, where `image` is an address and
// `bounds` are west, south, east and north.

// A patch this many times taller than the view is too blurred, and a new one is asked for.
const MAX_ENLARGEMENT = 2.2;
// In degrees. For a larger view the world's picture is sharp enough.
const WIDEST_PATCH = 140;
const TALLEST_PATCH = 100;

export class Pictures {
  #wanted = new Map(); // by id
  #loaded = new Map();
  #loading = new Set(); // addresses
  #worldIsUsed = false;
  #fetchFile;
  #onChange;

  constructor(fetchFile, onChange) {
    this.#fetchFile = fetchFile;
    this.#onChange = onChange;
  }

  // A picture replaces the one before it only once it has loaded, so the map is never blank.
  want(pictures) {
    this.#wanted = new Map(pictures.map((picture) => [picture.id, picture]));
    for (const id of this.#loaded.keys()) {
      if (!this.#wanted.has(id)) this.#loaded.delete(id);
    }
    for (const picture of pictures) {
      if (!this.#has(picture) && !this.#loading.has(picture.image)) this.#load(picture);
    }
  }

  get patchAddress() {
    return this.#wanted.get("patch")?.image;
  }

  // Return the `layers` for a view's box, from the bottom up, the `depths` that their colours stand
  // for if they agree, and whether they are `complete`.
  under(box) {
    const world = this.#loaded.get("world");
    const patch = this.#loaded.get("patch");
    const needsWorld = !covers((patch ?? this.#wanted.get("patch"))?.bounds, box);
    const agree = String(patch?.depths) === String(world?.depths);
    // From far out, a patch in colours of its own would be a blot.
    const showsPatch = patch && (agree || isPatchable(box));
    // Without a graphics card, the world takes a good part of a second to prepare. So that waits
    // until it is needed, and then it is kept.
    this.#worldIsUsed ||= needsWorld;

    const layers = [];
    if (world && this.#worldIsUsed) layers.push(layerOf(world, needsWorld));
    if (patch) layers.push(layerOf(patch, showsPatch));
    const isMixed = showsPatch && needsWorld && !agree;
    const awaited = [...this.#wanted.values()].filter(({ id }) => needsWorld || id === "patch");
    return {
      layers,
      depths: isMixed ? undefined : (showsPatch ? patch : world)?.depths,
      complete: awaited.every(({ image }) => !this.#loading.has(image)),
    };
  }

  needsPatchFor(box) {
    if (!isPatchable(box)) return false;
    const bounds = this.#wanted.get("patch")?.bounds;
    return !covers(bounds, box) || heightOf(bounds) > MAX_ENLARGEMENT * heightOf(box);
  }

  #has({ id, image }) {
    return this.#loaded.get(id)?.image === image;
  }

  async #load(picture) {
    const { id, image } = picture;
    this.#loading.add(image);
    try {
      const bitmap = await createImageBitmap(await this.#fetchFile(image));
      if (this.#wanted.get(id)?.image === image) this.#loaded.set(id, { ...picture, bitmap });
    } catch {
      // The server has moved on to another picture. If not, the next rerun asks again.
    }
    this.#loading.delete(image);
    this.#onChange();
  }
}

function layerOf({ layer, bitmap }, visible) {
  return layer.clone({ image: bitmap, visible: Boolean(visible) });
}

function heightOf([, south, , north]) {
  return north - south;
}

function isPatchable(box) {
  return box !== null && box[2] - box[0] < WIDEST_PATCH && heightOf(box) < TALLEST_PATCH;
}

function covers(outer, inner) {
  if (!outer || !inner) return false;
  const [outerWest, outerSouth, outerEast, outerNorth] = outer;
  const [west, south, east, north] = inner;
  const turn = 360 * Math.round((west - outerWest) / 360);
  return outerWest + turn <= west && outerEast + turn >= east &&
    outerSouth <= south && outerNorth >= north;
}
