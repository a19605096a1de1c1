// See `enter_adds` in widgets/layout.py. Streamlit's own forms also submit on Enter, but they hold
// back every value until then, and these fields show a preview as they are filled in.

const GROUP = "[class*='st-key-enter_adds_']";
const ADD = "[class*='st-key-add_'] button";
const FIELD = "input:not([role=combobox])";

addEventListener("keydown", ({ key, target }) => {
  if (key !== "Enter" || !target.matches?.(FIELD)) return;
  // The field commits its value on this same key, and that must come first.
  setTimeout(() => target.closest(GROUP)?.querySelector(ADD)?.click());
}, true);

addEventListener("click", ({ target }) => {
  const group = target.closest?.(ADD)?.closest(GROUP);
  if (group && !document.activeElement.matches(FIELD)) group.querySelector(FIELD)?.focus();
});

// A module runs once, however often it is mounted, so mounting has nothing left to do.
export default function mount() {}
