// Files that the server holds for this page.
const BASE = new URL(".", location.href);

// Streamlit lets go of a page's files for a moment during each rerun, so a miss is tried again.
async function fetchMedia(url) {
  for (let tries = 0; tries < 40; tries++) {
    const reply = await fetch(new URL(url.replace(/^\//, ""), BASE));
    if (reply.ok) return reply.blob();
    await new Promise((resolve) => setTimeout(resolve, 250));
  }
  throw new Error(`${url} is gone`);
}

function saveBlob(blob, download) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
