// A server that was restarted knows nothing of this page's widgets until it has drawn them again.
// Streamlit would wait for the next click to have that done, and the click would be lost.

const STATE = "data-test-connection-state";

export function onReconnection(callback) {
  const app = document.querySelector(`[${STATE}]`);
  new MutationObserver(() => {
    if (app.getAttribute(STATE) === "CONNECTED") callback();
  }).observe(app, { attributeFilter: [STATE] });
}
