// A double click acts once. By its second click the first may have taken effect, and left another
// row's Remove under the pointer, or whatever lay beneath a menu.

const ACTS_ONCE = "[data-testid=stButton] button, [role=option], .recent button";
const STEPS = "[class*='st-key-undo--'], [class*='st-key-redo--']"; // Each press of these counts.

export function ignoreSecondClicks() {
  let firstActed = false;
  const watch = (event) => {
    const { target, detail, type } = event;
    if (detail === 1 && type === "mousedown") {
      firstActed = Boolean(target.closest?.(ACTS_ONCE)) && !target.closest(STEPS);
    }
    if (detail < 2 || !firstActed) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  for (const type of ["mousedown", "mouseup", "click"]) addEventListener(type, watch, true);
}
