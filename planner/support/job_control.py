"""What long work holds on to: its deadline, its stop signal, and the line on which it reports progress."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class JobControl:
    report: Callable[[Any], None] = lambda news: None
    stopped: Callable[[], bool] = lambda: False
    deadline: float = math.inf

    def left(self) -> float:
        """Return the seconds that remain."""
        return 0.0 if self.stopped() else max(0.0, self.deadline - time.perf_counter())

    def over(self) -> bool:
        return self.left() <= 0

    def within(self, seconds: float) -> "JobControl":
        """Return a watch that also ends after `seconds`."""
        return replace(self, deadline=min(self.deadline, time.perf_counter() + seconds))

    def quiet(self) -> "JobControl":
        """Return a watch for a part of the work whose progress nobody needs."""
        return JobControl(stopped=self.stopped, deadline=self.deadline)
