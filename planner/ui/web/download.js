// Saves the file that the user last asked for, once.
export default function ({ data }) {
  if (window.landfallSaved === data.ticket) return;
  window.landfallSaved = data.ticket;
  fetchMedia(data.url).then((blob) => saveBlob(blob, data.name));
}
