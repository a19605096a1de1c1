// See `enter_adds` in widgets/layout.py. Streamlit's own forms also submit on Enter, but they hold
// back every value until then, and these fields show a preview as they are filled in.

const GROUP = "[class*='st-key-enter_adds_']";
const ADD = "[class*='st-key-add_'] button";
const FIELD = "input:not([role=combobox])";

export function addOnEnter() {
  addEventListener("keydown", ({ key, target, isComposing, repeat }) => {
    const group = target.matches?.(FIELD) && target.closest(GROUP);
    if (key !== "Enter" || isComposing || repeat || !group) return;
    // The field commits its value on this same key, and both go to the server in one report.
    group.querySelector(ADD)?.click();
    // The server empties the field, but the next entry can be typed over this one meanwhile.
    target.select();
  }, true);

  addEventListener("click", ({ target }) => {
    const group = target.closest?.(ADD)?.closest(GROUP);
    if (!group || document.activeElement.matches(FIELD)) return;
    const field = group.querySelector(FIELD);
    field?.focus();
    field?.select();
  });
}
