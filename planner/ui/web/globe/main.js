// The globe component. Streamlit calls this on every rerun, with the data that component.py sends.
// docs/globe.md says what each module here does.

import { Stage } from "./stage.js";

// One stage lasts as long as the tab, so its camera and pictures outlive reruns and page switches.
const stage = new Stage();

// The browser tests and benchmarks look in through this.
window.landfall = { stage };

export default function mount(api) {
  if (stage.root.parentNode !== api.parentElement) api.parentElement.append(stage.root);
  stage.show(api);
}
