import time

import pytest

from planner.support.job_control import JobControl
from planner.support.punctual import punctual


@pytest.mark.parametrize(
    ("steps_s", "ends_at_s"),
    [([3] * 9, 9), ([0.125] * 99, 9.875), ([5] + [0.5] * 20, 6)],
    ids=["long steps", "short steps", "one long pause"],
)
def test_work_ends_within_its_limit_and_not_much_sooner(steps_s, ends_at_s, monkeypatch):
    now = 0.0
    monkeypatch.setattr(time, "perf_counter", lambda: now)
    control = punctual(JobControl(), 10)
    for step_s in steps_s:
        if control.over():
            break
        now += step_s
    assert now == ends_at_s


def test_a_stop_still_ends_it():
    assert punctual(JobControl(stopped=lambda: True), 10).over()
    assert not punctual(JobControl(), float("inf")).over()
