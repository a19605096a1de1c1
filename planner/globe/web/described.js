// The deck that pydeck describes, turned into deck.gl's views and layers. See globe/deck.py.

export class Described {
  views = [];
  pictures = []; // the layers of the seabed, whose images are still addresses
  scenes = []; // for each map: { layers, areas, strokes, units, landings }

  #json = "";
  #converter = new deck.JSONConverter({
    configuration: {
      classes: { ...deck },
    },
  });
  #layers = new Map(); // by description, so that a layer that stays the same is not rebuilt

  update(json) {
    if (json === this.#json) return;
    this.#json = json;
    const { views, layers } = JSON.parse(json);
    this.views = this.#converter.convert({ views }).views;
    this.pictures = layers.filter(isPicture).map((picture) => ({
      ...picture,
      layer: this.#converted({ ...picture, image: null }),
    }));

    const before = this.#layers;
    this.#layers = new Map();
    for (const layer of layers.filter((layer) => !isPicture(layer))) {
      const key = JSON.stringify(layer);
      this.#layers.set(key, before.get(key) ?? this.#converted(layer));
    }
    const all = [...this.#layers.values()];
    this.scenes = this.views.map(({ id }) => sceneOf(all.filter((layer) => isIn(layer, id))));
  }

  // The rows are attached afterwards. The converter would copy them, and run any text with @@.
  #converted({ data = [], ...description }) {
    return this.#converter.convert({ layer: description }).layer.clone({ data });
  }
}

// Return whether a layer shows in a view. One whose id names no view shows in all.
export function isIn(layer, viewId) {
  return !layer.id.includes("/") || layer.id.startsWith(`${viewId}/`);
}

// Return what a layer holds, such as "landings" or "link".
export function roleOf(layer) {
  return layer.id.split("/").at(-1);
}

function isPicture({ id }) {
  return id === "world" || id === "patch";
}

function sceneOf(layers) {
  const rowsOf = (role) => layers.find((layer) => roleOf(layer) === role)?.props.data ?? [];
  const drawnWith = (kind) =>
    layers
      .filter((layer) => layer instanceof kind && layer.props.pen)
      .flatMap(({ props: { pen, data } }) => data.map((row) => ({ ...row, pen })));
  return {
    layers: layers.filter((layer) => roleOf(layer) !== "names"), // labels.js places those.
    areas: drawnWith(deck.SolidPolygonLayer),
    strokes: drawnWith(deck.PathLayer),
    units: rowsOf("units"),
    landings: rowsOf("landings"),
  };
}
