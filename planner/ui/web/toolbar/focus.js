// The server shows a new value by drawing a new widget (see frame/inbox.py). This hands the focus
// from the old one to the new, with any text that was being typed.

// A widget's class is "st-key-<name>--<study>-<serial>". The group is all but the serial.
const CONTROL = /(st-key-\S+--\w+-)\w+/;
// React overlooks a value that is assigned.
export const setValue = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;

export function keepFocus() {
  let focused = null; // { element, control, isTyping }

  addEventListener("focusin", ({ target }) => {
    const control = target.closest?.("[data-testid=stElementContainer]")?.className.match(CONTROL);
    focused = control ? { element: target, control: control[1], isTyping: false } : null;
  }, true);
  addEventListener("pointerdown", ({ target }) => {
    if (target !== focused?.element) focused = null;
  }, true);
  addEventListener("input", (event) => {
    if (event.target !== focused?.element) return;
    focused.isTyping = event instanceof InputEvent && isTextField(event.target);
  }, true);
  const endTyping = () => focused && (focused.isTyping = false);
  addEventListener("keydown", ({ key }) => key === "Enter" && endTyping(), true);
  addEventListener("click", ({ target }) => target.closest?.("button") && endTyping(), true);

  new MutationObserver(() => {
    if (!focused || focused.element.isConnected) return;
    const { element, control, isTyping } = focused;
    const heirs = document.querySelectorAll(`[class*="${control}"] ${element.localName}`);
    const heir = [...heirs].find((each) => each.offsetParent);
    if (!heir) return;
    heir.focus({ preventScroll: true });
    if (isTextField(heir)) handOverText(element, heir, isTyping);
  }).observe(document.body, { childList: true, subtree: true });
}

function isTextField(element) {
  return element.type === "text" && element.role !== "combobox";
}

function handOverText(old, heir, isTyping) {
  if (isTyping) {
    setValue.call(heir, old.value);
    heir.dispatchEvent(new InputEvent("input", { bubbles: true }));
    heir.setSelectionRange(old.selectionStart, old.selectionEnd);
  } else if (old.selectionEnd - old.selectionStart === old.value.length) {
    heir.select();
  } else {
    heir.setSelectionRange(heir.value.length, heir.value.length);
  }
}
