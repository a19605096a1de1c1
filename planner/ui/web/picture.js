// The globes as a 1920 x 1080 PNG with title and legend. They are drawn afresh, out of sight, at the slide's size.
const SLIDE = { width: 1280, height: 720, ratio: 1.5, margin: 28, gap: 12 };

function wrapped(pen, text, width, most) {
  const lines = [""];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`.trim();
    if (lines.at(-1) && lines.length < most && pen.measureText(longer).width > width) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines.map((line) => shortened(pen, line, width));
}

async function drawGlobe(stage, scene, width, height) {
  const holder = element("div", "offstage", stage.root);
  Object.assign(holder.style, { width: `${width}px`, height: `${height}px` });
  const shown = stage.panels[0].root;
  const zoom = stage.camera.zoom + Math.log2(Math.min(width / shown.clientWidth, height / shown.clientHeight));
  let drawn = () => {};
  const panel = new Panel(holder, { ratio: SLIDE.ratio, onDrawn: () => drawn() });
  panel.look(stage.moved ? { ...stage.camera, zoom } : framing(stage.data.fit, width, height));
  await panel.show(stage.data, scene);
  for (let frame = 0; frame < 2; frame++) {
    await new Promise((resolve) => {
      drawn = resolve;
      panel.redraw();
      panel.deck.redraw("picture");
      setTimeout(resolve, 5000);
    });
    await new Promise(requestAnimationFrame);
  }
  return panel;
}

async function savePicture(stage) {
  const { data } = stage;
  const { width, height, ratio, margin, gap } = SLIDE;
  const canvas = Object.assign(document.createElement("canvas"), { width: width * ratio, height: height * ratio });
  const pen = canvas.getContext("2d");
  const look = getComputedStyle(stage.root);
  const write = (text, x, y, size, room, { weight = 400, faint = false, align = "left", lines = 1 } = {}) => {
    Object.assign(pen, { font: `${weight} ${size}px ${FONT}`, fillStyle: look.color, textAlign: align, globalAlpha: faint ? 0.72 : 1 });
    const rows = wrapped(pen, text, room, lines);
    rows.forEach((row, at) => pen.fillText(row, x, y + at * size * 1.25));
    pen.globalAlpha = 1;
    return y + rows.length * size * 1.25;
  };
  pen.scale(ratio, ratio);
  Object.assign(pen, { fillStyle: look.getPropertyValue("--st-background-color") || "#fff", textBaseline: "top" });
  pen.fillRect(0, 0, width, height);
  const room = width - 2 * margin;
  let top = write(data.caption[0], margin, 20, 26, room, { weight: 700, lines: 2 });
  top = write([data.study, data.caption[1]].filter(Boolean).join(" · "), margin, top, 15, room, { faint: true, lines: 2 }) + 10;
  const wide = (room - gap * (data.panels.length - 1)) / data.panels.length;
  const below = Math.max(...data.panels.map(({ facts, notes, status }) => 20 * (facts.length + !!status) + 34 * Math.min(notes.length, 4)));
  const heading = data.panels[0].title ? 26 : 0;
  const tall = height - top - heading - below - (below ? 56 : 46);
  for (const [at, { scene, title, status, facts, notes }] of data.panels.entries()) {
    const left = margin + at * (wide + gap);
    const panel = await drawGlobe(stage, scene, wide, tall);
    pen.fillStyle = panel.root.style.background;
    pen.fillRect(left, top + heading, wide, tall);
    for (const layer of panel.root.querySelectorAll("canvas")) pen.drawImage(layer, left, top + heading, wide, tall);
    panel.deck.finalize();
    panel.root.querySelector("canvas").getContext("webgl2")?.getExtension("WEBGL_lose_context")?.loseContext();
    panel.root.parentNode.remove();
    write(title, left, top, 18, wide, { weight: 700 });
    let y = top + heading + tall + 8;
    if (status) y = write(status, left, y, 14, wide, { weight: 600 }) + 2.5;
    for (const [label, value] of facts) {
      write(label, left, y, 14, wide / 2, { faint: true });
      y = write(value, left + wide - 10, y, 14, wide / 2, { weight: 600, align: "right" }) + 2.5;
    }
    for (const note of notes.slice(0, 4)) y = write(note, left, y, 13, wide - 10, { lines: notes.length > 2 ? 2 : 4 / notes.length });
  }
  let x = margin;
  for (const entry of data.legend) {
    drawKey(pen, entry, x, height - 24, data.colours);
    write(entry.label, x + 41, height - 31, 14, 230);
    x += 61 + Math.min(230, pen.measureText(entry.label).width);
  }
  if (x < width - 260) write("Landfall · seabed and coast: NOAA", width - margin, height - 30, 12, 240, { faint: true, align: "right" });
  canvas.toBlob((blob) => saveBlob(blob, `${data.file}.png`));
}
