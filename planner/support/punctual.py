"""A time limit for work whose steps cannot be interrupted."""

import time
from dataclasses import replace

from planner.support.job_control import JobControl

# One long pause, such as a first compilation, must not cost a job most of its time.
MAX_SPARED_SHARE = 0.4


def punctual(control: JobControl, seconds: float) -> JobControl:
    """Return a control that ends once one more step might take the job past `seconds`.

    A step is the time between two looks at the control. The next may be as long as any so far.
    """
    limited = control.within(seconds)
    looked_at = time.perf_counter()
    longest_step_s = 0.0

    def stopped() -> bool:
        nonlocal looked_at, longest_step_s
        now = time.perf_counter()
        longest_step_s = max(longest_step_s, now - looked_at)
        looked_at = now
        spared_s = min(longest_step_s, MAX_SPARED_SHARE * seconds)
        return control.stopped() or now + spared_s >= limited.deadline

    return replace(limited, stopped=stopped)
