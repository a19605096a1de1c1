// Calls back as soon as the user asks for another page. Streamlit itself goes on naming the old
// page in its requests until the server has answered.
export function onLeavingPage(callback) {
  addEventListener("popstate", callback);
  addEventListener("click", (event) => {
    const link = event.target.closest?.("a[data-testid=stPageLink-NavLink]");
    const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey;
    if (link && !opensElsewhere) callback();
  }, true);
}
