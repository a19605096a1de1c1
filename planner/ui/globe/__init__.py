"""The globe: what the server sends to the component whose JavaScript is in ui/web/globe."""
