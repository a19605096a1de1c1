// Fetching the files that the server holds for this page, and saving files for the user.

// The dashboard's own address. This module is served from <dashboard>/component/<name>/.
export const BASE = new URL("../..", import.meta.url);

const FETCH_TRIES = 40;
const FETCH_PAUSE_MS = 250;
// A browser gives no sign of when it has finished reading a file that it saves.
const SAVE_ALLOWANCE_MS = 60_000;

// Streamlit lets go of a page's files for a moment during each rerun, so a miss is tried again.
export async function fetchMedia(url) {
  const address = new URL(url.replace(/^\//, ""), BASE);
  for (let tries = 0; tries < FETCH_TRIES; tries++) {
    const reply = await fetch(address);
    if (reply.ok) return reply.blob();
    await new Promise((resolve) => setTimeout(resolve, FETCH_PAUSE_MS));
  }
  throw new Error(`${url} is gone`);
}

export function saveBlob(blob, fileName) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), SAVE_ALLOWANCE_MS);
}
