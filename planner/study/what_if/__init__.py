"""The questions asked in a meeting. Each is one function, which the page and the report both call.

Those that need a search take a `Designer` and return an `Answer`, so they are asked until done.
All speak of the design that is recommended, with its branching units if it has any.
"""

from planner.study.plan import Plan

# Each design with units is a search of its own, which takes longer the more landings there are.
MAX_UNIT_SEARCHES = 8
MAX_UNIT_SEARCHES_IF_LARGE = 3
LARGE_STUDY_LANDINGS = 15


def max_unit_searches(plan: Plan) -> int:
    """Return how many searches for branching units one question may make."""
    is_large = len(plan.names) > LARGE_STUDY_LANDINGS
    return MAX_UNIT_SEARCHES_IF_LARGE if is_large else MAX_UNIT_SEARCHES
