"""The tabs of the What-if page."""

from planner.results.sentences import Verdict

RESERVE_PX = 240  # for the toolbar, the tabs and the headline above a globe
WAITING_FOR_ROUTES = Verdict("Finding every pair’s route…", "This question needs them all.")
