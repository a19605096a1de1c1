"""Jobs for test workers to run."""

import os
import time

from planner.errors import InputError

FOR_EVER_S = 3600


def nothing():
    pass


def process_id(control):
    return os.getpid()


def until_stopped(control):
    control.report(os.getpid())
    while not control.over():
        time.sleep(0.01)


def die(control):
    os._exit(1)


def refuse(control):
    raise InputError("No.")


def ignore_stop(control):
    control.report(os.getpid())
    time.sleep(FOR_EVER_S)


def use_standard_streams(control):
    print("Noise from a library", flush=True)
    return os.read(0, 1)


def hang():
    time.sleep(FOR_EVER_S)


def hang_the_first_time(marker):
    if not marker.exists():
        marker.write_text(str(os.getpid()))
        hang()


def compute_for(seconds):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        sum(range(10_000))
