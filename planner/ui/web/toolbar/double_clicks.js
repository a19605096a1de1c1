// A double click acts once. By its second click the first may have taken effect, and left another
// row's Remove under the pointer, or whatever lay beneath a menu.

const ACTS_ONCE =
  "[data-testid=stButton] button, [data-testid=stCheckbox] label, [role=option], .recent button";
const STEPS = "[class*='st-key-undo--'], [class*='st-key-redo--']"; // Each press of these counts.
const DOUBLE_CLICK_MS = 500;
const DOUBLE_CLICK_PX = 4;

export function ignoreSecondClicks() {
  let first = null; // the press that began this run of clicks, if it acted
  let isRepeat = false; // whether the latest pointer press was ignored

  const ignore = (event) => {
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  const watch = (event) => {
    const { target, detail, type } = event;
    if (detail === 1 && type === "mousedown") {
      first = target.closest?.(ACTS_ONCE) && !target.closest(STEPS) ? event : null;
    }
    // The system may allow a double click longer than DOUBLE_CLICK_MS. A switch has then begun its
    // press, and would finish it by itself for want of a click.
    if (first && detail > 1 && type === "mousedown") {
      document.dispatchEvent(new PointerEvent("pointercancel"));
    }
    // A key's click has a detail of 0, and always counts.
    if ((first && detail > 1) || (isRepeat && detail > 0)) ignore(event);
  };
  for (const type of ["mousedown", "mouseup", "click"]) addEventListener(type, watch, true);

  // Sliders and switches act on pointer events, which do not count clicks.
  addEventListener("pointerdown", (event) => {
    const isSoon = first && event.timeStamp - first.timeStamp < DOUBLE_CLICK_MS;
    const isNear = first && Math.hypot(event.x - first.x, event.y - first.y) <= DOUBLE_CLICK_PX;
    isRepeat = isSoon && isNear && !event.target.closest?.("button");
    if (isRepeat) ignore(event);
  }, true);
}
