"""Deadline, cancellation flag and progress callback of a long job."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class JobControl:
    """The last argument of every job. The default never ends it, and ignores its reports."""

    report: Callable[[Any], None] = lambda progress: None  # Takes the best answer so far.
    stopped: Callable[[], bool] = lambda: False  # True once nobody wants the answer.
    deadline: float = math.inf  # On the clock of time.perf_counter().

    def left(self) -> float:
        """Return the seconds that remain, which are none once the job is stopped."""
        if self.stopped():
            return 0.0
        return max(0.0, self.deadline - time.perf_counter())

    def over(self) -> bool:
        return self.left() <= 0

    def within(self, seconds: float) -> "JobControl":
        """Return a control that also ends after `seconds`."""
        return replace(self, deadline=min(self.deadline, time.perf_counter() + seconds))

    def quiet(self) -> "JobControl":
        """Return a control for a part of the work whose progress nobody needs."""
        return JobControl(stopped=self.stopped, deadline=self.deadline)
