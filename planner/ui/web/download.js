// Saves the file that the user last asked for. Reruns repeat the request, so each has a ticket.
import { fetchMedia, saveBlob } from "./files.js";

let savedTicket = null;

export default function ({ data }) {
  if (data.ticket === savedTicket) return;
  savedTicket = data.ticket;
  fetchMedia(data.url).then((blob) => saveBlob(blob, data.name));
}
