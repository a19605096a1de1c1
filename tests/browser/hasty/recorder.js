// Runs before the page. It delays all that the browser sends, and notes what the user asks for in
// the words on the screen at that instant, along with every address and message that is shown.

globalThis.hasty = { delayMs: 0, asks: [], addresses: [], messages: new Set() };

const send = WebSocket.prototype.send;
let line = Promise.resolve();
WebSocket.prototype.send = function (data) {
  const copy = data.slice();
  const due = new Promise((resolve) => setTimeout(resolve, hasty.delayMs));
  line = line.then(() => due).then(() => send.call(this, copy));
};

for (const method of ["pushState", "replaceState"]) {
  const change = history[method].bind(history);
  history[method] = (...given) => {
    change(...given);
    hasty.addresses.push(location.search);
  };
}

new MutationObserver(() => {
  for (const said of document.querySelectorAll(".st-key-message .said")) {
    hasty.messages.add(said.textContent);
  }
}).observe(document, { childList: true, subtree: true, characterData: true });

const EVERY_PAIR = "(every pair) – everywhere";
const within = (element, key) => element.closest(`[class*="st-key-${key}"]`);
const inputs = (element, key) =>
  [...within(element, key).querySelectorAll("input")].filter((input) => input.offsetParent);
const stem = (name) => name.replace(/^Update “|[”\u2060]/g, "").split(" ")[0];
const boundKey = (label) =>
  Object.entries({ max_km: /length/i, max_hops: /hops/i, max_ms: /trip|delay/i, max_stretch: /./ })
    .find(([, pattern]) => pattern.test(label))[0];

function pairOfRow(element) {
  const [a, b] = inputs(element, "limit_row_").map((input) => input.value);
  return `${a} – ${b.replace(/[()]/g, "")}`;
}

function optionOf(element) {
  return stem(
    within(element, "manage_options_") ? inputs(element, "manage_")[0].value : element.innerText,
  );
}

// The name that was just typed counts, though the redrawing after an earlier pin empties its field.
let typedName = null;
function pinAsk(button) {
  const isTyped = typedName?.study === hasty.studyOf(button);
  const value = isTyped ? typedName.value : inputs(button, "enter_adds_")[0].value;
  typedName = null;
  return { kind: "pin", value };
}

addEventListener("input", ({ target }) => {
  const isName = /^Name (for the study|of a new option)/.test(target.ariaLabel);
  typedName = isName ? { value: target.value, study: hasty.studyOf(target) } : null;
}, true);

// What a field asks for when it is left, by its label.
const FIELDS = [
  [/^Study name/, () => ({ kind: "name", thing: "name" })],
  [/^Title$/, () => ({ kind: "title", thing: "title" })],
  [/^Cable, laid/, () => ({ kind: "price", thing: "price" })],
  [
    /, limit \d/,
    (field) => ({ kind: "bound", thing: pairOfRow(field), key: boundKey(field.ariaLabel) }),
  ],
  [
    /^Name of option|^The option that/,
    (field) => ({ kind: "rename_option", thing: stem(field.value) }),
  ],
];

// What a button asks for, by its name.
const BUTTONS = {
  "undo--": () => ({ kind: "undo" }),
  "redo--": () => ({ kind: "redo" }),
  "example_": (button) => ({ kind: "example", label: button.innerText }),
  "remove_limits": (button) => ({ kind: "remove_limit", thing: pairOfRow(button) }),
  "add_limit": (button) => {
    const values = inputs(button, "limit_row_").slice(2).map((input) =>
      input.type === "checkbox" ? Number(input.checked) : input.value
    );
    return { kind: "add_limit", pair: pairOfRow(button), values };
  },
  "fix_": (button) => {
    const [, site] = within(button, "fix_").className.match(/st-key-fix_(\w+)--/);
    return { kind: "fix_site", thing: "site", value: button.innerText === "Fix" ? site : null };
  },
  "add_option": pinAsk,
  "add_pin": pinAsk,
  "unpin_": (button) => ({ kind: "unpin", thing: optionOf(button) }),
  "restore_": (button) => ({ kind: "switch", thing: optionOf(button) }),
  "switch_": (button) => ({ kind: "switch", thing: optionOf(button) }),
  "update_": (button) => ({ kind: "update", thing: stem(button.innerText) }),
};

hasty.studyOf = (element) => element.closest("[class*='--']")?.className.match(/--(\w+)-/)?.[1];

function note(ask, element) {
  hasty.asks.push({ ...ask, shown: element && hasty.studyOf(element) });
  return hasty.asks.at(-1);
}

// Playwright withholds all of a click that misses its aim, as when another row slides under the
// pointer. That asks nothing of the page, though this script hears it first. It is known by its
// pointerup, which the product lets through even from a click that it ignores.
let isWithheld = false;
addEventListener("pointerup", () => (isWithheld = true), true);
document.addEventListener("pointerup", () => (isWithheld = false), true);

addEventListener("click", ({ target, detail }) => {
  if (isWithheld && detail > 0) return;
  const button = target.closest("button");
  const name = button && Object.keys(BUTTONS).find((name) => within(button, name));
  const isStep = /^(un|re)do/.test(name);
  if (name && (detail < 2 || isStep)) note(BUTTONS[name](button), button);
}, true);

// A switch sends no change event. It asks for the opposite of what it showed when it was pressed.
// Two presses in one place within half a second are a double click, however they were sent.
let pressed = null;
let firstPress = null;
addEventListener("pointerdown", (press) => {
  const box = press.target.closest("label")?.querySelector("[type=checkbox]");
  const isSecond = firstPress && press.timeStamp - firstPress.timeStamp < 500 &&
    Math.hypot(press.x - firstPress.x, press.y - firstPress.y) <= 4;
  if (!isSecond) firstPress = press;
  pressed = box && !isSecond && { box, value: Number(!box.checked) };
}, true);

addEventListener("click", ({ detail }) => {
  if (isWithheld && detail > 0) pressed = firstPress = null;
  if (!pressed) return;
  const { box, value } = pressed;
  pressed = null;
  if (detail > 1) return;
  if (within(box, "survive--")) note({ kind: "survive", thing: EVERY_PAIR, value }, box);
  else note({ kind: "bound", thing: pairOfRow(box), key: "after_cut", value }, box);
}, true);

let unsent = null;
let typedIn = null;
addEventListener("input", ({ target }) => (typedIn = target), true);

function leave(field) {
  if (field !== typedIn) return;
  typedIn = null;
  const [, ask] = FIELDS.find(([label]) => label.test(field.ariaLabel)) ?? [];
  if (ask) note({ ...ask(field), value: field.value }, field);
}

addEventListener("keydown", ({ target, key, ctrlKey, shiftKey }) => {
  if (ctrlKey && key.toLowerCase() === "z") note({ kind: shiftKey ? "redo" : "undo" });
  if (key === "Enter" || key === "Tab") leave(target);
  if (target.type === "range" && key.startsWith("Arrow")) {
    const [scope] = within(target, "sliders_").querySelector(".said").textContent.split(", after");
    const thing = scope === "Every pair" ? EVERY_PAIR : scope;
    const before = target.ariaValueText;
    // A browser that is too busy to send one step of a slider sends only the next.
    if (unsent?.target === target) unsent.ask.overtaken = true;
    const ask = note({ kind: "bound", thing, key: boundKey(target.ariaLabel) }, target);
    unsent = { target, ask };
    setTimeout(() => setTimeout(() => unsent?.ask === ask && (unsent = null)));
    addEventListener("keyup", () => {
      ask.value = target.value;
      if (target.ariaValueText === before) hasty.asks.splice(hasty.asks.indexOf(ask), 1);
    }, { once: true, capture: true });
  }
}, true);
