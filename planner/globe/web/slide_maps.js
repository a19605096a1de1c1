// The maps of a PNG, drawn afresh at its size. Each is { canvas, pens }.

import { addElement, blankCanvas } from "./drawing.js";
import { framing, TIGHT_MARGINS_PX } from "./framing.js";
import { Globes, webGlCanvas } from "./globes.js";
import { letter, sight } from "./overlay.js";
import { Projection } from "./projection.js";
import { SLIDE_RATIO } from "./slide.js";

// `pictureOf(box)` settles once the stage has a picture of the seabed there.
export async function globesForSlide(stage, width, height, pictureOf) {
  const { views, scenes } = stage.described;
  const projection = projectionFor(stage, views[0], width, height);
  const { data } = stage;
  await pictureOf(projection.box);

  const frame = { ...stage.frameOf(projection, SLIDE_RATIO), data };
  const sights = scenes.map((scene) => sight(projection, scene));
  const layers = [...frame.layers, ...sights.flatMap((seen) => seen.layers)];
  const maps = views.map((view, index) => ({
    view,
    rectangle: { x: index * width, y: 0, width, height },
  }));
  const drawn = await drawUnseen(stage.root, { maps, layers, camera: projection.camera });

  return sights.map((seen, index) => {
    const { canvas, context } = blankMap(data, width, height);
    context.drawImage(drawn, -index * width, 0, maps.length * width, height);
    const lettering = document.createElement("canvas");
    letter(lettering, frame, seen, { withDepthKey: index === 0 });
    context.drawImage(lettering, 0, 0, width, height);
    return { canvas, pens: seen.pens };
  });
}

export function flatMapsForSlide({ data, shownPanels }, width, height) {
  return shownPanels.map(({ flatMap }, index) => {
    const canvas = document.createElement("canvas");
    const scale = Math.min(width / flatMap.naturalWidth, height / flatMap.naturalHeight);
    const size = [scale * flatMap.naturalWidth, scale * flatMap.naturalHeight];
    const corner = [(width - size[0]) / 2, (height - size[1]) / 2];
    blankCanvas(canvas, width, height, SLIDE_RATIO).drawImage(flatMap, ...corner, ...size);
    return { canvas, pens: new Set(data.flatMaps[index].pens) };
  });
}

// Frame the network tightly, unless the user has chosen a view. Then show all that the page shows.
function projectionFor({ camera: { projection: shown, isChosen }, data }, view, width, height) {
  const scale = shown.camera.scale * Math.min(width / shown.width, height / shown.height);
  const projection = new Projection(view, { ...shown.camera, scale }, width, height);
  if (isChosen) return projection;
  // On maps side by side, the network would run into the scale bar.
  const margins = data.panels.length === 1 ? TIGHT_MARGINS_PX : undefined;
  return projection.seenFrom(framing(projection, data.fit, margins));
}

// Return a canvas with the maps side by side, from a deck that lasts only as long as that takes.
async function drawUnseen(parent, drawing) {
  const { x, width, height } = drawing.maps.at(-1).rectangle;
  const holder = addElement(parent, "div", "unseen");
  Object.assign(holder.style, { width: `${x + width}px`, height: `${height}px` });
  const globes = new Globes(holder, webGlCanvas(), { useDevicePixels: SLIDE_RATIO });
  const copy = document.createElement("canvas");
  await new Promise((done) => {
    globes.draw(drawing, (isLoaded) => {
      // deck.gl learns its canvas's size only after a first frame.
      if (!isLoaded || Math.abs(globes.canvas.width - SLIDE_RATIO * (x + width)) > 1) return;
      const context = blankCanvas(copy, x + width, height, SLIDE_RATIO);
      context.drawImage(globes.canvas, 0, 0, x + width, height);
      done();
    });
  });
  globes.close();
  holder.remove();
  return copy;
}

function blankMap({ mapped, style }, width, height) {
  const canvas = document.createElement("canvas");
  const context = blankCanvas(canvas, width, height, SLIDE_RATIO);
  context.fillStyle = mapped ? style.space : style.sea;
  context.fillRect(0, 0, width, height);
  return { canvas, context };
}
