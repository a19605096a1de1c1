// One globe: deck.gl draws the seabed and the lines, and a flat canvas over it carries the landings.
const ALTITUDE = 9; // in screen heights. From far off, nearly half the world shows.
const BOTH_SIDES = { depthCompare: "always", cullMode: "none" };

function element(tag, className, parent, textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
}

function viewportOf(camera, width, height) {
  return new deck._GlobeView({ altitude: ALTITUDE }).makeViewport({ width, height, viewState: camera });
}

// Where a position is on screen, or null if it is round the back.
function onScreen(viewport, position) {
  const [x, y] = viewport.project(position);
  const [lon, lat] = viewport.unproject([x, y]);
  const turn = Math.abs(((((lon - position[0]) % 360) + 540) % 360) - 180) * Math.cos((lat * Math.PI) / 180);
  return turn + Math.abs(lat - position[1]) < 0.5 ? [x, y] : null;
}

function runsInFront(viewport, path) {
  const runs = [[]];
  for (const point of path) onScreen(viewport, point) ? runs.at(-1).push(point) : runs.at(-1).length && runs.push([]);
  return runs.filter((run) => run.length > 1);
}

// The position under a pixel, or null in space.
function onGlobe(viewport, x, y) {
  const position = viewport.unproject([x, y]).slice(0, 2);
  const [u, v] = viewport.project(position);
  return Math.hypot(u - x, v - y) < 2 ? position : null;
}

// West, south, east and north of what is on screen, or null if some of that is space.
function boxInView(viewport) {
  const shares = [0, 0.25, 0.5, 0.75, 1];
  const edge = shares.flatMap((u) => shares.map((v) => onGlobe(viewport, u * viewport.width, v * viewport.height)));
  if (edge.includes(null)) return null;
  const lons = edge.map(([lon]) => lon + 360 * Math.round((viewport.longitude - lon) / 360));
  const lats = edge.map(([, lat]) => lat);
  return [Math.min(...lons), Math.min(...lats), Math.max(...lons), Math.max(...lats)];
}

function covers(outer, inner) {
  if (!outer || !inner) return false;
  const shift = 360 * Math.round((inner[0] - outer[0]) / 360);
  return outer[0] + shift <= inner[0] && outer[1] <= inner[1] && outer[2] + shift >= inner[2] && outer[3] >= inner[3];
}

function inView(camera, points, width, height, [side, top]) {
  const viewport = viewportOf(camera, width, height);
  return points.every((point) => {
    const [x, y] = viewport.project(point);
    return x >= side && x <= width - side && y >= top && y <= height - top;
  });
}

function framing(points, width, height) {
  const camera = { longitude: 10, latitude: 25, zoom: Math.log2(Math.min(width, height) / 190) };
  if (!points.length) return camera;
  const lons = points.map(([lon]) => ((lon % 360) + 360) % 360).sort((a, b) => a - b);
  const gaps = lons.map((lon, at) => (lons[at + 1] ?? lons[0] + 360) - lon);
  const widest = gaps.indexOf(Math.max(...gaps));
  const lats = points.map(([, lat]) => lat);
  camera.longitude = ((lons[widest] + gaps[widest] / 2) % 360) - 180;
  camera.latitude = Math.max(-80, Math.min(80, (Math.min(...lats) + Math.max(...lats)) / 2));
  const margin = [Math.min(95, width * 0.13), Math.min(60, height * 0.12)];
  for (let round = 0; round < 3; round++) {
    let [low, high] = [-1, gaps[widest] > 359.999 && Math.max(...lats) === Math.min(...lats) ? 4.5 : 11.9];
    while (high - low > 0.02) {
      const zoom = (low + high) / 2;
      inView({ ...camera, zoom }, points, width, height, margin) ? (low = zoom) : (high = zoom);
    }
    camera.zoom = low;
    const viewport = viewportOf(camera, width, height);
    const ys = points.map((point) => viewport.project(point)[1]);
    const middle = onGlobe(viewport, width / 2, (Math.min(...ys) + Math.max(...ys)) / 2);
    if (middle && round < 2) camera.latitude = Math.max(-80, Math.min(80, middle[1]));
  }
  return camera;
}

class Panel {
  constructor(parent, { ratio = devicePixelRatio, onMove = () => {}, onDrawn = () => {} } = {}) {
    this.root = element("div", "map", parent);
    Object.assign(this, { ratio, pictures: new Map(), spots: [], sketch: [] });
    const canvas = element("canvas", "", this.root);
    this.flat = element("canvas", "flat", this.root);
    this.deck = new deck.Deck({
      canvas,
      useDevicePixels: ratio,
      pickingRadius: 6,
      deviceProps: { webgl: { preserveDrawingBuffer: true } },
      getCursor: () => "inherit",
      onViewStateChange: ({ viewState: { longitude, latitude, zoom } }) =>
        onMove({ longitude, latitude, zoom: Math.max(-0.5, Math.min(zoom, 11.9)) }),
      onAfterRender: () => {
        this.drawFlat();
        onDrawn();
      },
    });
  }

  // A picture replaces the one before it only once it has loaded, so the globe is never blank.
  async load(images) {
    this.wanted = images;
    await Promise.all(images.map(async (image) => {
      if (this.pictures.get(image.id)?.url === image.url) return;
      const bitmap = await pictureAt(image.url);
      if (bitmap && this.wanted.some(({ url }) => url === image.url)) this.pictures.set(image.id, { ...image, bitmap });
      this.redraw();
    }));
  }

  show(data, scene) {
    Object.assign(this, { data, scene });
    const { layers, views } = new deck.JSONConverter({ configuration: { classes: deck } }).convert(data.layers);
    this.templates = Object.fromEntries(layers.map((layer) => [layer.id, layer]));
    this.deck.setProps({ views: views[0].clone({ altitude: ALTITUDE, controller: { doubleClickZoom: false, dragRotate: false } }) });
    this.root.style.background = data.mapped ? data.colours.space : data.colours.sea;
    this.dashed = scene.strokes.filter(({ dash }) => dash[0]);
    this.routes = scene.strokes.filter(({ pen }) => pen === "route");
    this.solid = scene.strokes.filter(({ dash, pen }) => !dash[0] && pen !== "route");
    const loading = this.load(data.images);
    this.redraw();
    return loading;
  }

  // Layers with nothing to show are left out: without a graphics card, each one costs a tenth of a second or more.
  redraw() {
    if (!this.scene || !this.camera) return;
    const { image, areas, strokes } = this.templates;
    const patch = this.pictures.get("patch");
    const hidden = covers(patch?.bounds ?? this.data.images[1]?.bounds, boxInView(this.viewport));
    this.needsWorld ||= !hidden;
    const pictures = [this.needsWorld && this.pictures.get("world"), patch].filter((held) => held && this.data.mapped);
    const { viewport } = this;
    const inFront = this.solid.flatMap((stroke) => runsInFront(viewport, stroke.path).map((path) => ({ ...stroke, path })));
    this.deck.setProps({
      layers: [
        ...pictures.map(({ id, bitmap, bounds }) => image.clone({ id, image: bitmap, bounds, visible: id !== "world" || !hidden })),
        this.scene.areas.length > 0 && areas.clone({ data: this.scene.areas }),
        this.routes.length > 0 && strokes.clone({ id: "routes", data: this.routes }),
        // These face the viewer, to keep their width near the rim. They would show through the globe if left whole.
        strokes.clone({ data: inFront, billboard: true, widthScale: 1 / ALTITUDE, parameters: BOTH_SIDES }),
      ],
    });
  }

  get loaded() {
    return this.wanted.every(({ id, url }) => this.pictures.get(id)?.url === url);
  }

  look(camera) {
    this.camera = camera;
    this.deck.setProps({ viewState: { ...camera, bearing: 0, pitch: 0 } });
    this.redraw();
  }

  get viewport() {
    return viewportOf(this.camera, this.root.clientWidth || 1, this.root.clientHeight || 1);
  }

  drawFlat() {
    if (!this.scene || !this.camera) return;
    const { viewport, flat, ratio, scene } = this;
    Object.assign(flat, { width: viewport.width * ratio, height: viewport.height * ratio });
    const pen = flat.getContext("2d");
    pen.scale(ratio, ratio);
    const line = (path, colour, width, dash) => {
      pen.beginPath();
      for (const run of runsInFront(viewport, path)) {
        run.forEach((point, at) => pen[at ? "lineTo" : "moveTo"](...viewport.project(point).slice(0, 2)));
      }
      Object.assign(pen, { strokeStyle: colour, lineWidth: width });
      pen.setLineDash(dash.map((part) => part * width));
      pen.stroke();
      pen.setLineDash([]);
    };
    // Dashes are drawn here, where they keep their length in pixels at any zoom.
    for (const { path, rgb, width, dash } of this.dashed) line(path, `rgb(${rgb.slice(0, 3)})`, width, dash);
    line([...this.sketch, ...this.sketch.slice(0, 1)], this.data.colours.closed, 2, []);
    for (const pixel of this.sketch.map((point) => onScreen(viewport, point))) if (pixel) pen.strokeRect(pixel[0] - 2, pixel[1] - 2, 4, 4);
    this.spots = scene.landings.flatMap((landing, number) => {
      const [x, y] = onScreen(viewport, landing.at) ?? [-1, -1];
      return x >= 0 && y >= 0 && x <= viewport.width && y <= viewport.height ? [{ ...landing, number, x, y }] : [];
    });
    const cables = scene.strokes.filter(({ pen }) => pen !== "route");
    drawLandings(pen, this.spots, cables.length > 200 ? [] : pixelsAlong(viewport, cables), viewport.width, viewport.height, this.data.colours.space);
  }

  // What is under a pixel: a landing, a line or an area.
  at(x, y, landingsOnly = false) {
    const near = (spot) => Math.hypot(spot.x - x, spot.y - y);
    const [spot] = this.spots.filter((spot) => near(spot) < 11).sort((a, b) => near(a) - near(b));
    if (spot || landingsOnly) return spot && { landing: spot.number, tip: spot.name };
    const dashed = this.dashed.find((stroke) => stroke.tip && pixelsAlong(this.viewport, [stroke]).some(([u, v]) => near({ x: u, y: v }) < 6));
    return dashed ?? (this.deck.isInitialized ? this.deck.pickObject({ x, y, radius: 6 })?.object : null);
  }
}

function pixelsAlong(viewport, strokes) {
  return strokes.flatMap(({ path }) =>
    path.map((point) => viewport.project(point)).flatMap(([x, y], at, all) => {
      const [u, v] = all[at + 1] ?? [x, y];
      const steps = Math.min(60, Math.ceil(Math.hypot(u - x, v - y) / 7)) || 0;
      return Array.from({ length: steps }, (_, step) => [x + ((u - x) * step) / steps, y + ((v - y) * step) / steps]);
    }),
  );
}

const pictures = new Map();

function pictureAt(url) {
  if (!pictures.has(url)) pictures.set(url, fetchMedia(url).then(createImageBitmap).catch(() => void pictures.delete(url)));
  for (const old of [...pictures.keys()].slice(1, -3)) pictures.delete(old);
  return pictures.get(url);
}
