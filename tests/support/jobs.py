"""Jobs for test workers to run."""

import os
import time

from planner.errors import InputError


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
