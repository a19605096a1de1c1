// The "Copy link" button. The address is also shown, for browsers that refuse the clipboard.
export default function ({ data, parentElement }) {
  parentElement.querySelector(".copy")?.remove();
  const row = Object.assign(document.createElement("div"), { className: "copy" });
  const address = `${location.origin}${location.pathname}?${new URLSearchParams(data)}`;
  const field = Object.assign(document.createElement("input"), { value: address, readOnly: true, ariaLabel: "Link" });
  const button = Object.assign(document.createElement("button"), { textContent: "Copy link" });
  button.onclick = async () => {
    field.select();
    const copied = await navigator.clipboard?.writeText(address).then(() => true, () => false);
    button.textContent = copied || document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  };
  row.append(field, button);
  parentElement.append(row);
}
