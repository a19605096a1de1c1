// The component. One stage lasts as long as the tab, so its globes and camera outlive reruns and page switches.
const HINTS = {
  place: "Click a coast to add a landing. Drag one to move it.",
  draw: "Click the zone’s corners, then press Finish zone.",
};

class Stage {
  constructor() {
    this.root = Object.assign(document.createElement("div"), { className: "stage" });
    this.root.dataset.drawn = "";
    this.row = element("div", "row", this.root);
    this.legend = element("div", "legend", this.root);
    this.tip = element("div", "tip", this.root);
    this.hint = element("div", "hint", this.root);
    this.tools = element("div", "tools", this.root);
    this.panels = [];
    const zoom = (by) => this.move({ ...this.camera, zoom: Math.max(-0.5, Math.min(11.9, this.camera.zoom + by)) });
    const tool = (text, title, onclick) => Object.assign(element("button", "", this.tools, text), { title, onclick });
    this.finish = tool("Finish zone", "", () => this.endSketch(true));
    this.cancel = tool("Start over", "", () => this.endSketch(false));
    tool("+", "Zoom in", () => zoom(0.5));
    tool("−", "Zoom out", () => zoom(-0.5));
    tool("Fit", "Show all landings", () => this.frame());
    tool("PNG", "Save a picture for a slide", () => savePicture(this));
    this.sizes = new ResizeObserver(() => this.keepInView());
  }

  addPanel() {
    const column = element("section", "", this.row);
    const title = element("h2", "", column);
    const panel = new Panel(column, { onMove: (camera) => this.move(camera), onDrawn: () => this.noteDrawn(panel) });
    this.panels.push(Object.assign(panel, { column, title, under: element("div", "under", column) }));
    this.sizes.observe(panel.root);
    this.listen(panel);
  }

  show(data) {
    const reframe = data.frame !== this.data?.frame || data.panels.length !== this.data.panels.length;
    if (data.mode !== this.data?.mode) this.endSketch(false);
    this.data = data;
    this.root.dataset.mode = data.mode;
    this.root.dataset.drawn = "";
    this.root.style.setProperty("--reserve", `${data.reserve}px`);
    while (this.panels.length < data.panels.length) this.addPanel();
    this.panels.forEach((panel, at) => {
      panel.column.hidden = at >= data.panels.length;
      if (panel.column.hidden) return;
      const { scene, title, status, facts, notes } = data.panels[at];
      panel.title.textContent = title;
      panel.under.replaceChildren();
      if (status) element("p", "status", panel.under, status);
      for (const fact of facts) fact.forEach((text, part) => element(part ? "dd" : "dt", "", panel.under, text));
      for (const note of notes) element("p", "", panel.under, note);
      panel.show(data, scene);
    });
    this.hint.textContent = data.mapped ? (HINTS[data.mode] ?? "") : "A diagram: these landings have no positions.";
    this.legend.replaceChildren();
    for (const entry of data.legend) {
      const key = element("span", "", this.legend);
      const pen = Object.assign(element("canvas", "", key), { width: 68, height: 32 }).getContext("2d");
      pen.scale(2, 2);
      drawKey(pen, entry, 0, 8, data.colours);
      element("span", "", key, entry.label);
    }
    reframe ? this.frame() : this.keepInView();
  }

  noteDrawn(panel) {
    panel.drawn = panel.loaded && panel.data;
    if (this.panels.every((each) => each.column.hidden || each.drawn === this.data)) this.root.dataset.drawn = this.data.caption[0];
  }

  get size() {
    const { clientWidth, clientHeight } = this.panels[0].root;
    return [clientWidth || 800, clientHeight || 600];
  }

  frame() {
    this.framedFor = String(this.size);
    this.move(framing(this.data.fit, ...this.size), false);
  }

  keepInView() {
    if (!this.root.isConnected || !this.panels[0].root.clientWidth) return;
    const cramped = this.framedFor !== String(this.size) || !inView(this.camera, this.data.fit, ...this.size, [12, 12]);
    !this.moved && cramped ? this.frame() : this.move(this.camera, this.moved);
  }

  move(camera, byHand = true) {
    Object.assign(this, { camera, moved: byHand });
    for (const panel of this.panels) if (!panel.column.hidden) panel.look(camera);
    this.tip.hidden = true;
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.askForDetail(), 450);
  }

  // Ask for a sharp picture of what is in view, unless the one at hand will do.
  askForDetail() {
    const [box, held] = [boxInView(this.panels[0].viewport), this.data.images[1]?.bounds];
    if (!this.root.isConnected || !this.data.mapped || !box || box[2] - box[0] > 140) return;
    const asked = JSON.stringify([box, this.data.frame]);
    if (asked === this.asked || (covers(held, box) && held[3] - held[1] < 2.2 * (box[3] - box[1]))) return;
    this.asked = asked;
    this.api.setStateValue("view", { box, frame: this.data.frame });
  }

  send(event) {
    this.api.setTriggerValue("event", event);
  }

  endSketch(keep) {
    const [panel] = this.panels;
    if (keep) this.send({ kind: "zone", ring: panel.sketch });
    if (panel) panel.sketch = [];
    panel?.drawFlat();
    this.finish.hidden = this.cancel.hidden = true;
  }

  listen(panel) {
    const pixel = ({ clientX, clientY }) => {
      const { left, top } = panel.root.getBoundingClientRect();
      return [clientX - left, clientY - top];
    };
    let press = null;
    const onDown = (event) => {
      if (event.button) return;
      const held = this.data.mode === "place" && panel.at(...pixel(event), true);
      press = { from: pixel(event), landing: held ? panel.scene.landings[held.landing] : null };
      if (!held) return;
      event.stopPropagation(); // Or the globe would turn with the landing.
      panel.root.setPointerCapture(event.pointerId);
    };
    const onMove = (event) => {
      const [x, y] = pixel(event);
      if (press) {
        press.dragged ||= Math.hypot(x - press.from[0], y - press.from[1]) > 4;
        if (!press.landing || !press.dragged) return;
        press.landing.at = onGlobe(panel.viewport, x, y) ?? press.landing.at;
        return panel.drawFlat();
      }
      cancelAnimationFrame(this.hovering);
      this.hovering = requestAnimationFrame(() => this.hover(panel, x, y));
    };
    const onUp = (event) => {
      const [done, position] = [press, onGlobe(panel.viewport, ...pixel(event))];
      press = null;
      if (done?.landing && done.dragged) {
        this.moved = true;
        this.send({ kind: "move", name: done.landing.name, at: done.landing.at });
      } else if (done && !done.dragged && position) this.click(panel, position, panel.at(...pixel(event)));
    };
    panel.root.addEventListener("pointerdown", onDown, true);
    panel.root.addEventListener("pointermove", onMove);
    panel.root.addEventListener("pointerleave", () => {
      cancelAnimationFrame(this.hovering);
      this.tip.hidden = true;
    });
    window.addEventListener("pointerup", onUp, true);
  }

  hover(panel, x, y) {
    const tip = panel.at(x, y)?.tip;
    Object.assign(this.tip, { hidden: !tip, textContent: tip ?? "" });
    panel.root.classList.toggle("pointing", !!tip);
    const left = Math.min(panel.root.offsetLeft + x + 14, this.root.clientWidth - this.tip.offsetWidth - 4);
    Object.assign(this.tip.style, { left: `${left}px`, top: `${panel.root.offsetTop + y + 16}px` });
  }

  click(panel, position, hit) {
    if (this.data.mode === "draw") {
      panel.sketch.push(position);
      [this.finish.hidden, this.cancel.hidden] = [panel.sketch.length < 3, false];
      panel.drawFlat();
    } else if (hit?.landing !== undefined) this.send({ kind: "landing", name: hit.tip });
    else if (this.data.mode === "place") {
      this.moved = true;
      this.send({ kind: "place", at: position });
    } else if (hit?.pair) this.send({ kind: "link", pair: hit.pair });
  }
}

function loadLibrary(name) {
  return new Promise((onload, onerror) => {
    const src = new URL(`component/${name}/index.js`, BASE);
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
}

export default function (api) {
  const kept = (window.landfall ??= { library: loadLibrary(api.data.library), stage: new Stage() });
  const { stage } = kept;
  stage.api = api;
  for (const { url } of api.data.images) pictureAt(url);
  stage.root.style.setProperty("--reserve", `${api.data.reserve}px`);
  if (stage.root.parentNode !== api.parentElement) api.parentElement.append(stage.root);
  kept.library
    .then(() => stage.api === api && stage.show(api.data))
    .catch((error) => {
      console.error(error);
      stage.hint.textContent = "The globe cannot be drawn. Reload the page, in a browser that has WebGL 2.";
    });
}
