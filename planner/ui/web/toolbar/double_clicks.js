// A double click acts once. By its second click the first may have taken effect, and left another
// row's Remove under the pointer, or whatever lay beneath a menu.

const ACTS_ONCE = "[data-testid=stButton] button, [role=option], .recent button";
const STEPS = "[class*='st-key-undo--'], [class*='st-key-redo--']"; // Each press of these counts.
const DOUBLE_CLICK_MS = 500;
const DOUBLE_CLICK_PX = 4;

export function ignoreSecondClicks() {
  let first = null; // the press that began this run of clicks, if it acted

  const ignore = (event) => {
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  const watch = (event) => {
    const { target, detail, type } = event;
    if (detail === 1 && type === "mousedown") {
      first = target.closest?.(ACTS_ONCE) && !target.closest(STEPS) ? event : null;
    }
    if (first && detail > 1) ignore(event);
  };
  for (const type of ["mousedown", "mouseup", "click"]) addEventListener(type, watch, true);

  // Sliders and switches act on pointer events, which do not count clicks.
  addEventListener("pointerdown", (event) => {
    if (!first || event.target.closest?.("button")) return;
    const isSoon = event.timeStamp - first.timeStamp < DOUBLE_CLICK_MS;
    const isNear = Math.hypot(event.x - first.x, event.y - first.y) <= DOUBLE_CLICK_PX;
    if (isSoon && isNear) ignore(event);
  }, true);
}
