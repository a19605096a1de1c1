// The "Copy link" button. The address is also shown, for browsers that refuse the clipboard.
import { append, freshRoot } from "./elements.js";

const THIS_COMPUTER = /^(localhost|.+\.localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/;
const LOOPBACK_WARNING = "This link opens only on a computer that is itself running Landfall. " +
  "For anyone else, send the report, or the file from Save.";

export default function ({ data, parentElement }) {
  const root = freshRoot(parentElement, "copy-link");
  const address = `${location.origin}${location.pathname}?${new URLSearchParams(data)}`;
  const row = append(root, "div");
  const field = append(row, "input", { value: address, readOnly: true, ariaLabel: "Link" });
  const button = append(row, "button", { textContent: "Copy link" });
  button.onclick = async () => {
    button.textContent = (await copy(field)) ? "Copied" : "Press Ctrl+C";
  };
  if (THIS_COMPUTER.test(location.hostname)) {
    append(root, "p", { className: "said notice", textContent: LOOPBACK_WARNING });
  }
}

async function copy(field) {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    // Over plain HTTP from another computer there is no `navigator.clipboard`.
    return document.execCommand("copy");
  }
}
