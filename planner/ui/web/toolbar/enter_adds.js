// See `enter_adds` in widgets/layout.py. Streamlit's own forms also submit on Enter, but they hold
// back every value until then, and these fields show a preview as they are filled in.

const GROUP = "[class*='st-key-enter_adds_']";
const ADD = "[class*='st-key-add_'] button";
const FIELD = "input:not([role=combobox])";
const KEY = /st-key-((\S+)--\S+)/; // a widget's key, and within it the name of its control

export function addOnEnter(send) {
  addEventListener("keydown", ({ key, target, isComposing, repeat }) => {
    const group = target.matches?.(FIELD) && target.closest(GROUP);
    if (key !== "Enter" || isComposing || repeat || !group) return;
    const search = group.querySelector("[class*='st-key-add_typed--']");
    if (search) {
      // Names come in quick succession, and a busy browser reports only a field's last text.
      const [, , name] = target.closest("[class*='st-key-']").className.match(KEY);
      send("enter", { button: search.className.match(KEY)[1], name, text: target.value });
    } else {
      // The field commits its value on this same key, and both go to the server in one report.
      group.querySelector(ADD)?.click();
    }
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
