// What every page needs of the browser: its history, keys, clicks and list of recent studies.
import { ignoreSecondClicks } from "./double_clicks.js";
import { addOnEnter } from "./enter_adds.js";
import { keepFocus } from "./focus.js";
import { keepOneEntryPerPage } from "./history.js";
import { remember } from "./recent_studies.js";
import { onReconnection } from "./reconnection.js";
import { listenForUndo } from "./undo_keys.js";

let component = null;
const send = (kind, details) => component?.setTriggerValue("event", { kind, ...details });

keepOneEntryPerPage();
ignoreSecondClicks();
addOnEnter(send);
keepFocus();
listenForUndo(send);
onReconnection(() => send("reconnected"));

export default function (mounted) {
  component = mounted;
  if (mounted.data.study) remember(mounted.data.study);
}
