from planner.routing.find import find_routes
from planner.routing.route import RouteSettings
from planner.support.job_control import JobControl

KINGSTON = (-76.7936, 17.997)
ROUND_JAMAICA = [(-78.9, 18.9), (-78.6, 18.1), (-77.5, 19.0)]


def test_a_short_link_has_one_length_whichever_end_asks_and_in_whatever_batch():
    settings = RouteSettings.standard()
    in_one_batch = find_routes(settings, KINGSTON, ROUND_JAMAICA, JobControl())
    for end, route in zip(ROUND_JAMAICA, in_one_batch):
        (alone,) = find_routes(settings, end, [KINGSTON], JobControl())
        assert route == alone.reversed()
