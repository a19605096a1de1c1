// Ctrl+Z undoes, and Ctrl+Shift+Z or Ctrl+Y redoes. On a Mac, Cmd does the same as Ctrl.

export function listenForUndo(onStep) {
  // While a field holds text that is not yet committed, the keys undo the typing, as usual.
  let typing = false;
  addEventListener("input", (event) => (typing = event instanceof InputEvent), true);
  for (const type of ["focusout", "pointerdown"]) {
    addEventListener(type, () => (typing = false), true);
  }
  addEventListener("keydown", (event) => {
    const inLongText = event.composedPath()[0] instanceof HTMLTextAreaElement;
    if (event.key === "Enter" && !inLongText) typing = false;
    const action = actionOf(event);
    if (!action || typing || inLongText) return;
    event.preventDefault();
    onStep(action);
  }, true);

  // The buttons go the same way, since a busy browser would send two presses of one as one.
  addEventListener("click", (event) => {
    const isOn = (step) => event.target.closest?.(`[class*="st-key-${step}--"] button:enabled`);
    const step = ["undo", "redo"].find(isOn);
    if (!step) return;
    event.stopPropagation();
    onStep(step);
  }, true);
}

function actionOf(event) {
  // AltGr, which types letters on many keyboards, arrives as Ctrl with Alt.
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return null;
  const key = event.key.toLowerCase();
  if (key === "z") return event.shiftKey ? "redo" : "undo";
  return key === "y" && event.ctrlKey ? "redo" : null;
}
