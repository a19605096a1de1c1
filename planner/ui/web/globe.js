// The globe as a Streamlit component. This runs on every rerun, with what component.py sends.

import { BASE, fetchMedia } from "./files.js";
import { onLeavingPage } from "./leaving.js";

// deck.gl holds the page up while it starts, so it waits for a lull, but no longer than this.
const LONGEST_WAIT_MS = 1000;

let component;
let isLeaving = false; // whether another page has been asked for
// One stage lasts as long as the tab, so its globe and camera outlive reruns and page switches.
let staging;

onLeavingPage(() => (isLeaving = true));

const host = {
  fetchFile: fetchMedia,
  loadDeckGl,
  send: (event) => component.setTriggerValue("event", event),
  // A request would name the page that is being left, and so bring the user back to it.
  ask(name, value) {
    if (!isLeaving) component.setStateValue(name, value);
    return !isLeaving;
  },
  // A link to the same page brings no new data, so only a gesture shows that the user has stayed.
  noteGesture: () => (isLeaving = false),
};

export default async function mount(latest) {
  component = latest;
  isLeaving = false;
  staging ??= import(new URL(`${latest.data.modules}stage.js`, BASE)).then(({ Stage }) => {
    // The browser tests and benchmarks look in through this.
    window.landfall = { stage: new Stage(host) };
    return window.landfall.stage;
  });
  const stage = await staging;
  if (latest !== component) return;
  if (stage.root.parentNode !== latest.parentElement) latest.parentElement.append(stage.root);
  stage.show(latest.data);
}

async function loadDeckGl() {
  const href = new URL(component.data.deckGl, BASE);
  await addToHead("link", { rel: "preload", as: "script", href });
  if (window.requestIdleCallback) {
    await new Promise((resolve) => requestIdleCallback(resolve, { timeout: LONGEST_WAIT_MS }));
  }
  await addToHead("script", { src: href });
}

function addToHead(tag, properties) {
  return new Promise((onload, onerror) => {
    const element = Object.assign(document.createElement(tag), properties, { onload, onerror });
    document.head.append(element);
  });
}
