"""Start the dashboard: choose a port, warm up, serve, and open a browser on it."""

import os
import socket
import sys
import threading
import time
import webbrowser

from planner.errors import InputError, quoted
from planner.paths import HOME

USUAL_PORTS = range(8501, 8601)
EVERY_INTERFACE = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # Each with its way to reach this computer.
POLL_INTERVAL_S = 0.05
CONNECT_TIMEOUT_S = 0.3  # Windows takes two seconds to refuse a connection.


def serve(host: str, port: int | None) -> None:
    """Serve until interrupted, on the port or else on the first usual one that is free."""
    _free_port(host, port)

    # These take seconds to import, so a bad port is refused first.
    from planner.ui.frame.warm_up import warm_up
    from planner.ui.widgets.streamlit_internals import run_server

    print("Starting Landfall...", flush=True)
    warm_up()
    port = _free_port(host, port)  # Another server may have taken one meanwhile.
    threading.Thread(target=_announce, args=(host, port), daemon=True).start()
    # Streamlit reads the rest of its settings from .streamlit/config.toml beside the script.
    settings: dict[str, object] = {
        "server.address": host,
        "server.port": port,
        "browser.gatherUsageStats": "false",
        # Otherwise Streamlit may ask for an email address, and updates files in the home folder.
        "server.headless": "true",
    }
    run_server(HOME / "app.py", settings)


def _free_port(host: str, port: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in [port] if port else USUAL_PORTS:
        try:
            socket.create_server((host, candidate), family=family).close()
        except (OSError, OverflowError, UnicodeError):
            continue
        # Windows and macOS let a port be bound on one address while another server has it on all.
        if not _is_listening(EVERY_INTERFACE.get(host, host), candidate):
            return candidate
    where = quoted(f"{host}:{port}" if port else host)
    raise InputError(
        f"Cannot listen on {where}: it is in use or not allowed. Choose another --port or --host."
    )


def _announce(host: str, port: int) -> None:
    """Once this server listens, and not another on its port, print its address and open it."""
    from planner.ui.widgets.streamlit_internals import is_serving

    own_host = EVERY_INTERFACE.get(host, host)
    while not (is_serving() and _is_listening(own_host, port)):
        time.sleep(POLL_INTERVAL_S)
    print(f"Landfall is at {_url(own_host, port)}  (Ctrl+C stops it)", flush=True)
    if host in EVERY_INTERFACE:
        print(f"Others on the network can try {_url(socket.gethostname(), port)}", flush=True)
    if _has_a_screen():
        webbrowser.open(_url(own_host, port))


def _is_listening(host: str, port: int) -> bool:
    try:
        socket.create_connection((host, port), timeout=CONNECT_TIMEOUT_S).close()
    except OSError:
        return False
    return True


def _url(host: str, port: int) -> str:
    if ":" in host:
        host = f"[{host}]"
    base_path = os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", "").strip("/")
    return f"http://{host}:{port}/{base_path}"


def _has_a_screen() -> bool:
    if os.environ.get("STREAMLIT_SERVER_HEADLESS", "").lower() in ("true", "1"):
        return False
    if sys.platform in ("win32", "darwin"):
        return True
    # Without a desktop, Python would start a text browser in the terminal.
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
