// Recent studies, newest first, in this browser's own storage. The server keeps no such list.
// An entry is { identity, name, summary, query, savedAt }, where `query` is that of its address.
import { BASE } from "../files.js";

const STORAGE_KEY = `landfall.recent:${BASE.pathname}`;
const MAX_STUDIES = 20;

let lastRemembered = null;

export function recentStudies() {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "[]").filter(isEntry);
  } catch {
    return []; // Storage is forbidden, or holds something else.
  }
}

// Keeps one entry for a study. Its identity lasts through edits but not through a refresh, after
// which it is known by its content.
export function remember(study) {
  const mark = JSON.stringify(study);
  if (mark === lastRemembered) return;
  lastRemembered = mark;
  const others = recentStudies().filter(
    (entry) => entry.identity !== study.identity && contentOf(entry) !== contentOf(study),
  );
  store([{ ...study, savedAt: Date.now() }, ...others].slice(0, MAX_STUDIES));
}

export function forget(identity) {
  store(recentStudies().filter((entry) => entry.identity !== identity));
}

function contentOf({ query }) {
  return `${query.s ?? query.draft} ${query.seabed}`;
}

function isEntry(entry) {
  return typeof entry?.name === "string" && entry.query instanceof Object;
}

function store(entries) {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(entries));
  } catch {
    // Storage is forbidden or full. The address and Save still keep the study.
  }
}
