import contextlib
import subprocess
import sys
import time

import psutil
import pytest

from planner.errors import InputError, WorkError
from planner.paths import HOME
from planner.support.worker_pool import Client, Pool
from tests.support import jobs


@pytest.fixture
def pool():
    with contextlib.closing(Pool(jobs.nothing, most=2)) as made:
        yield made


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()) and time.monotonic() < deadline:
        time.sleep(0.01)
    assert value
    return value


def result(pool, function, client=None):
    client = client or Client()
    eventually(lambda: client.ask(pool, function.__name__, function).done)
    return client.ask(pool, function.__name__, function).value


def started(pool, client):
    job = client.ask(pool, "long", jobs.until_stopped)
    eventually(lambda: job.value)
    return job


def test_a_long_job_does_not_hold_up_a_short_one(pool):
    long = started(pool, Client())
    assert result(pool, jobs.process_id) != long.value
    assert not long.done


def test_a_job_ends_when_its_last_client_lets_go(pool):
    one, other = Client(), Client()
    job = started(pool, one)
    assert started(pool, other) is job
    one.begin()
    one.settle()
    assert not job.dropped
    other.alive = lambda: False
    eventually(lambda: job.done)
    assert started(pool, one) is not job


def test_a_second_look_in_one_round_does_not_hide_news(pool):
    client = Client()
    assert not client.ask(pool, "process_id", jobs.process_id).done
    result(pool, jobs.process_id, client)
    assert client.has_news


def test_a_killed_worker_is_replaced_and_its_job_tried_again(pool):
    job = started(pool, Client())
    first = job.value
    psutil.Process(first).kill()
    eventually(lambda: job.value != first)
    assert psutil.pid_exists(job.value)


@pytest.mark.parametrize(("function", "error"), [(jobs.die, WorkError), (jobs.refuse, InputError)])
def test_a_failure_is_reported_and_the_pool_goes_on(pool, function, error):
    with pytest.raises(error):
        result(pool, function)
    assert result(pool, jobs.process_id)


def test_workers_end_with_a_killed_parent():
    script = "from tests.support.test_worker_pool import *; print(started(Pool(jobs.nothing, 1), Client()).value, flush=True)"
    script += "; time.sleep(120)"
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, cwd=HOME
    ) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    eventually(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
