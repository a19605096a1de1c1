"""What the server does before it listens, so that the first visitor need not wait for it."""

import contextlib
import importlib
import inspect
import pkgutil
import threading
import time

from planner.errors import LandfallError
from planner.files.scenarios import examples
from planner.scenario.model import Scenario
from planner.study.plan import Plan
from planner.ui.frame.jobs import PageDesigner, pools

# The server listens after this long at the latest. The first start ever compiles for longer, and
# a page that shows progress is better than a browser that shows nothing.
WARM_UP_LIMIT_S = 12.0


def warm_up() -> None:
    deadline = time.monotonic() + WARM_UP_LIMIT_S
    routers, solvers = pools()
    routers.start(1)
    opening = next(iter(examples().values()))
    designing = threading.Thread(target=_design, args=(opening,), daemon=True)
    designing.start()
    _prepare_pages(opening)
    designing.join(max(0.0, deadline - time.monotonic()))
    # A second solver starts only now, so that it finds the code that the first has compiled.
    if solvers.await_ready(deadline):
        solvers.start(2)
    solvers.await_ready(deadline)


def _design(scenario: Scenario) -> None:
    """Route and solve a scenario as its page would. A visitor who comes meanwhile shares that."""
    designer = PageDesigner()
    designer.client.alive = lambda: True  # It belongs to no browser.
    with contextlib.suppress(LandfallError):  # The page will meet the same error, and show it.
        plan = designer.route_all(Plan(scenario))
        designer.finish(designer.results, plan)


def _prepare_pages(opening: Scenario) -> None:
    """Load the pages' code, and shade the opening picture, while the workers start."""
    from planner.network.solve import solver
    from planner.ui import views
    from planner.ui.globe import component as globe

    for module in pkgutil.walk_packages(views.__path__, f"{views.__name__}."):
        importlib.import_module(module.name)
    solver("prim")  # Pages measure shortest paths with the same compiled code.
    inspect.stack()  # Streamlit does this once, and the first time is slow.
    globe.prepare(Plan(opening))
