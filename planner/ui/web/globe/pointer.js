// Mouse, pen and touch: dragging, pinching, the wheel, clicks and tips.

// A press that moves less than this is a click.
const DRAG_THRESHOLD_PX = 4;
const WHEEL_PX_PER_DOUBLING = 300;
// A pinch on a touchpad arrives as small wheel steps with Ctrl held.
const TOUCHPAD_PINCH_GAIN = 3;
const WHEEL_LINE_PX = 33;

export function listenToPointer(stage, panel) {
  const { canvas } = panel;
  const pixels = new Map(); // where each pointer that is down was last seen
  let press = null; // { start, grip, dragged }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const pixel = panel.pixelOf(event);
    canvas.setPointerCapture(event.pointerId);
    pixels.set(event.pointerId, pixel);
    if (pixels.size === 1) {
      press = { start: pixel, grip: stage.gripAt(panel, pixel), dragged: false };
    }
  });

  canvas.addEventListener("pointermove", (event) => {
    const pixel = panel.pixelOf(event);
    const before = pixels.get(event.pointerId);
    if (!before || !press) return stage.pointAt(panel, pixel);

    press.dragged ||= pixels.size > 1 || distance(pixel, press.start) > DRAG_THRESHOLD_PX;
    if (!press.dragged) return;
    pixels.set(event.pointerId, pixel);
    const otherFinger = [...pixels].find(([id]) => id !== event.pointerId)?.[1];
    if (press.grip) stage.drag(press.grip, pixel);
    else if (otherFinger) pinch(stage, before, pixel, otherFinger);
    else stage.carry(before, pixel);
  });

  canvas.addEventListener("pointerup", (event) => {
    if (!pixels.delete(event.pointerId) || pixels.size || !press) return;
    if (!press.dragged) stage.click(panel, panel.pixelOf(event));
    else if (press.grip) stage.drop(press.grip);
    press = null;
  });

  // The browser has taken the gesture over, to scroll the page.
  canvas.addEventListener("pointercancel", () => {
    if (press?.grip && press.dragged) stage.drop(press.grip);
    pixels.clear();
    press = null;
  });

  // A finger leaves as soon as it lifts, and its tip should stay to be read.
  canvas.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch") stage.hideTip();
  });

  canvas.addEventListener("dblclick", (event) => stage.removeCornerAt(panel.pixelOf(event)));

  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const inPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
    const travel = event.deltaY * (inPixels ? 1 : WHEEL_LINE_PX);
    const gain = event.ctrlKey ? TOUCHPAD_PINCH_GAIN : 1;
    stage.zoom(2 ** ((-travel * gain) / WHEEL_PX_PER_DOUBLING), panel.pixelOf(event));
  }, { passive: false });
}

// One finger has moved. What lay midway between the two stays midway between them.
function pinch(stage, before, after, otherFinger) {
  const midway = ([x, y]) => [(x + otherFinger[0]) / 2, (y + otherFinger[1]) / 2];
  const spread = distance(after, otherFinger) / Math.max(1, distance(before, otherFinger));
  stage.carry(midway(before), midway(after), spread);
}

function distance([x, y], [otherX, otherY]) {
  return Math.hypot(x - otherX, y - otherY);
}
