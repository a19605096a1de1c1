"""The study that New starts from."""

from planner.scenario.model import Scenario


def new_study() -> Scenario:
    return Scenario(landings=())
