"""Start the dashboard."""

import inspect
import socket
import sys
import time

from planner.errors import InputError, quoted
from planner.paths import HOME

WARM_UP_S = 7


def serve(host: str, port: int | None) -> None:
    from streamlit.web import cli

    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, OverflowError, UnicodeError):
        where = quoted(f"{host}:{port}" if port else host)
        raise InputError(
            f"Cannot listen on {where}: it is in use or not allowed. Choose another --port or --host."
        ) from None
    # Streamlit reads the rest of its settings from .streamlit/config.toml beside the script.
    flags = [
        f"--server.address={host}",
        "--browser.gatherUsageStats=false",
        *[f"--server.port={port}"] * bool(port),
    ]
    # Given an address to print, Streamlit does not ask the internet for this machine's.
    flags += [f"--browser.serverAddress={socket.gethostname()}"] * (host in ("0.0.0.0", "::"))
    _warm_up()
    sys.argv = ["streamlit", "run", str(HOME / "app.py"), *flags]
    cli.main()


def _warm_up() -> None:
    """Do now what the first visitor would otherwise wait for."""
    from planner.ui.frame.jobs import pools

    (routers, solvers), until = pools(), time.monotonic() + WARM_UP_S
    routers.start(1)
    from planner.files.scenarios import examples
    from planner.study.plan import Plan
    from planner.trees.solve import solver
    from planner.ui.globe import component as globe
    from planner.ui.views.limits import sliders  # noqa: F401

    solver("prim")  # Pages measure shortest paths with the same compiled code.
    inspect.stack()  # Streamlit does this once, and the first time is slow.
    globe.prepare(Plan(next(iter(examples().values()))))
    if solvers.await_ready(until):
        solvers.start(2)
    solvers.await_ready(until)
