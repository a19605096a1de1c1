// What every page needs of the browser: its history, its keys and its list of recent studies.
import { keepOneEntryPerPage } from "./history.js";
import { remember } from "./recent_studies.js";
import { listenForUndo } from "./undo_keys.js";

keepOneEntryPerPage();
listenForUndo();

export default function ({ data }) {
  if (data.study) remember(data.study);
}
