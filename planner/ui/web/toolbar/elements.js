// Appends a new element. Text goes in as `textContent`, so that users' names stay text.
export function append(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Returns an empty root for a component, in place of the one from its last drawing.
export function freshRoot(parent, className) {
  parent.querySelector(`.${className}`)?.remove();
  return append(parent, "div", { className });
}
