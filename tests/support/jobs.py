"""Jobs for test workers to run."""

import os
import time

from planner.errors import InputError


def nothing():
    pass


def process_id(watch):
    return os.getpid()


def until_stopped(watch):
    watch.report(os.getpid())
    while not watch.over():
        time.sleep(0.01)


def die(watch):
    os._exit(1)


def refuse(watch):
    raise InputError("No.")
