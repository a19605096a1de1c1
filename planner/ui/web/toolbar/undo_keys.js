// Ctrl+Z undoes, and Ctrl+Shift+Z or Ctrl+Y redoes. On a Mac, Cmd does the same as Ctrl.
import { setValue } from "./focus.js";

export function listenForUndo(onStep) {
  // While a field holds text that is not yet committed, the keys undo the typing. The browser's own
  // undo is one list for all fields, so it would go on to change one that has been committed.
  let typing = false;
  let beforeTyping = "";
  const noteText = (event) => (beforeTyping = fieldOf(event).value);
  addEventListener("focusin", noteText, true);
  addEventListener("beforeinput", (event) => typing || noteText(event), true);
  addEventListener("input", (event) => (typing = event instanceof InputEvent), true);
  for (const type of ["focusout", "pointerdown"]) {
    addEventListener(type, () => (typing = false), true);
  }
  addEventListener("keydown", (event) => {
    const field = fieldOf(event);
    const inLongText = field instanceof HTMLTextAreaElement;
    if (event.key === "Enter" && !inLongText) typing = false;
    const action = actionOf(event);
    if (!action) return;
    if (inLongText) { // It keeps the browser's small steps, back to where its typing began.
      if (action === "undo" && field.value === beforeTyping) event.preventDefault();
      return;
    }
    event.preventDefault();
    if (!typing || !(field instanceof HTMLInputElement)) onStep(action);
    else if (action === "undo") putBack(field, beforeTyping);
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

function fieldOf(event) {
  return event.composedPath()[0];
}

// Only an InputEvent counts as typing, so this also ends it.
function putBack(field, text) {
  setValue.call(field, text);
  field.dispatchEvent(new Event("input", { bubbles: true, composed: true }));
}

function actionOf(event) {
  // AltGr, which types letters on many keyboards, arrives as Ctrl with Alt.
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return null;
  const key = event.key.toLowerCase();
  if (key === "z") return event.shiftKey ? "redo" : "undo";
  return key === "y" && event.ctrlKey ? "redo" : null;
}
