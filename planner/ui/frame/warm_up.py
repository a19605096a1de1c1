"""What the server does before it listens, so that the first visitor need not wait for it."""

import importlib
import inspect
import pkgutil
import threading
import time

from planner.files.scenarios import examples
from planner.scenario.model import Scenario
from planner.study.plan import Plan
from planner.support.worker_pool import Client
from planner.ui.frame.jobs import pools

# The server listens after this long at the latest. The first start ever compiles for longer, and
# a page that shows progress is better than a browser that shows nothing.
WARM_UP_LIMIT_S = 12.0
POLL_INTERVAL_S = 0.05


def warm_up() -> None:
    deadline = time.monotonic() + WARM_UP_LIMIT_S
    routers, solvers = pools()
    routers.start(1)
    opening = next(iter(examples().values()))
    routing = threading.Thread(target=_route, args=(opening,), daemon=True)
    routing.start()
    _prepare_pages(opening)
    routing.join(max(0.0, deadline - time.monotonic()))
    # A second solver starts only now, so that it finds the code that the first has compiled.
    if solvers.await_ready(deadline):
        solvers.start(2)
    solvers.await_ready(deadline)


def _route(scenario: Scenario) -> None:
    """Put a scenario's routes in the cache. A visitor who comes meanwhile shares the work."""
    routers, _ = pools()
    plan = Plan(scenario)
    client = Client()
    while plan.route_table and not plan.routed:
        plan.route_table.advance(client, routers)
        time.sleep(POLL_INTERVAL_S)


def _prepare_pages(opening: Scenario) -> None:
    """Load the pages' code, and shade the opening picture, while the workers start."""
    from planner.trees.solve import solver
    from planner.ui import views
    from planner.ui.globe import component as globe

    for module in pkgutil.walk_packages(views.__path__, f"{views.__name__}."):
        importlib.import_module(module.name)
    solver("prim")  # Pages measure shortest paths with the same compiled code.
    inspect.stack()  # Streamlit does this once, and the first time is slow.
    globe.prepare(Plan(opening))
