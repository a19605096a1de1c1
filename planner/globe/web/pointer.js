// Mouse, pen and touch on the things on a map. deck.gl's controller moves the map itself.

// A press that moves less than this is a click.
const DRAG_THRESHOLD_PX = 4;

export function listenToPointer({ gestures, camera, controls }, panel) {
  const { canvas } = panel;
  let press = null; // { start, hasMoved }
  let pointing = 0; // the frame at which the tip is next updated

  canvas.addEventListener("pointerdown", (event) => {
    camera.held = null; // With a second finger down, it is a pinch.
    if (event.button !== 0 || !event.isPrimary || !camera.projection) return;
    const pixel = panel.pixelOf(event);
    press = { start: pixel, hasMoved: false };
    canvas.setPointerCapture(event.pointerId);
    if (gestures.pickUp(panel, pixel)) event.stopPropagation(); // or the map would move as well
    else if (camera.projection.box) hold(pixel);
  });

  canvas.addEventListener("pointermove", (event) => {
    const pixel = panel.pixelOf(event);
    cancelAnimationFrame(pointing);
    if (!press || !event.buttons) {
      pointing = requestAnimationFrame(() => gestures.pointAt(panel, pixel));
      return;
    }
    const [startX, startY] = press.start;
    press.hasMoved ||= Math.hypot(pixel[0] - startX, pixel[1] - startY) > DRAG_THRESHOLD_PX;
    if (camera.held) camera.held.pixel = pixel;
    if (press.hasMoved) gestures.drag(pixel);
  });

  // A cancelled pointer is one that the browser has taken over, to scroll the page.
  for (const ending of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(ending, () => gestures.putDown());
  }

  // The second click of a double click does nothing, even if the first was on something else.
  canvas.addEventListener("click", (event) => {
    if (press && !press.hasMoved && event.detail < 2) gestures.click(panel, press.start);
    press = null;
  });

  canvas.addEventListener("dblclick", (event) => {
    gestures.removeCornerAt(panel, panel.pixelOf(event));
  });

  // A finger leaves as soon as it lifts, and its tip should stay to be read.
  canvas.addEventListener("pointerleave", (event) => {
    cancelAnimationFrame(pointing);
    if (event.pointerType !== "touch") controls.hideTip();
  });

  canvas.addEventListener("wheel", (event) => hold(panel.pixelOf(event)), { passive: true });

  function hold(pixel) {
    camera.held = { position: camera.projection?.unproject(pixel), pixel };
  }
}
