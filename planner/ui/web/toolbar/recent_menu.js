// The list of recent studies under Open. Choosing one sends its query to the server.
import { append, freshRoot } from "./elements.js";
import { forget, recentStudies } from "./recent_studies.js";

const WHEN = { day: "numeric", month: "short", hour: "numeric", minute: "2-digit" };

export default function draw(component) {
  const root = freshRoot(component.parentElement, "recent");
  const entries = recentStudies();
  if (!entries.length) {
    const textContent = "None yet. A study is kept here, in this browser, once you change it.";
    append(root, "p", { className: "said quiet", textContent });
  }
  for (const entry of entries) drawEntry(append(root, "div"), entry, component);
}

function drawEntry(row, entry, component) {
  const { identity, seen } = component.data;
  const isOpen = entry.identity === identity;
  const when = isOpen ? "open now" : new Date(entry.savedAt).toLocaleString(undefined, WHEN);
  const open = append(row, "button", {
    className: "reopen",
    disabled: isOpen,
    onclick: () => component.setTriggerValue("event", { query: entry.query, seen }),
  });
  append(open, "strong", { textContent: entry.name });
  append(open, "small", { className: "quiet", textContent: `${entry.summary} · ${when}` });
  append(row, "button", {
    textContent: "×",
    title: "Forget this study",
    ariaLabel: `Forget ${entry.name}`,
    onclick: () => {
      forget(entry.identity);
      draw(component);
    },
  });
}
