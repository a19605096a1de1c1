// The address follows every edit, and Streamlit adds a history entry each time that it changes.
// Back would then step through those and show no change. With this, Back leaves the page at once.
export function keepOneEntryPerPage() {
  const push = history.pushState.bind(history);
  history.pushState = (state, unused, address) => {
    const samePage = new URL(address, location.href).pathname === location.pathname;
    if (samePage) history.replaceState(state, unused, address);
    else push(state, unused, address);
  };
}
