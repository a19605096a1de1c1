"""What long work holds on to: its deadline, its stop signal, and the line on which it reports progress."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Watch:
    report: Callable[[Any], None] = lambda news: None
    stopped: Callable[[], bool] = lambda: False
    deadline: float = math.inf

    def left(self) -> float:
        """Return the seconds that remain."""
        return 0.0 if self.stopped() else max(0.0, self.deadline - time.perf_counter())

    def over(self) -> bool:
        return self.left() <= 0

    def within(self, seconds: float) -> "Watch":
        """Return a watch that also ends after `seconds`."""
        return replace(self, deadline=min(self.deadline, time.perf_counter() + seconds))

    def quiet(self) -> "Watch":
        """Return a watch for a part of the work whose progress nobody needs."""
        return Watch(stopped=self.stopped, deadline=self.deadline)
