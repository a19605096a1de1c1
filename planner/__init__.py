"""Landfall plans submarine cable networks.

`__all__` is its whole public interface: see docs/python.md.
"""

from typing import TYPE_CHECKING, Any

from planner.errors import InputError, LandfallError

if TYPE_CHECKING:
    from planner.api import deck, landings, routes, solve

__all__ = ["InputError", "LandfallError", "deck", "landings", "routes", "solve"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a worker process imports only the part that it runs.
    if name in __all__:
        from planner import api

        return getattr(api, name)
    raise AttributeError(f"module 'planner' has no attribute {name!r}")
