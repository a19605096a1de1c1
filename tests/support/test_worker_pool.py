import contextlib
import functools
import subprocess
import sys
import time

import psutil
import pytest

from planner.errors import InputError, WorkError
from planner.paths import HOME
from planner.support import worker_pool
from planner.support.worker import ReplyKind, WorkerProcess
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


def started(pool, client, function=jobs.until_stopped):
    """Return a long job once it has reported its process id."""
    job = client.ask(pool, "long", function)
    eventually(lambda: job.value)
    return job


def test_a_long_job_does_not_hold_up_a_short_one(pool):
    long = started(pool, Client())
    assert result(pool, jobs.process_id) != long.value
    assert not long.done


def test_a_job_ends_when_its_last_client_lets_go(pool):
    one = Client()
    other = Client()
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


def test_a_finished_job_is_shared_and_not_run_again(pool):
    first = Client()
    result(pool, jobs.process_id, first)
    job = first.ask(pool, "process_id", jobs.process_id)
    assert Client().ask(pool, "process_id", jobs.die) is job


def test_a_worker_that_ignores_a_stop_is_killed(pool, monkeypatch):
    monkeypatch.setattr(worker_pool, "STOP_GRACE_S", 0.1)
    client = Client()
    worker = psutil.Process(started(pool, client, jobs.ignore_stop).value)
    client.begin()
    client.settle()
    eventually(lambda: not worker.is_running())
    assert result(pool, jobs.process_id) != worker.pid


def test_a_job_can_neither_read_the_calls_nor_write_among_the_replies(pool):
    assert result(pool, jobs.use_standard_streams) == b""
    assert result(pool, jobs.process_id)


def test_a_worker_stuck_in_warm_up_is_replaced(tmp_path, monkeypatch):
    marker = tmp_path / "process id"
    warm = functools.partial(jobs.hang_the_first_time, marker)
    with contextlib.closing(Pool(warm, most=1)) as pool:
        client = Client()
        client.ask(pool, "process_id", jobs.process_id)
        stuck = psutil.Process(int(eventually(lambda: marker.exists() and marker.read_text())))
        with monkeypatch.context() as patch:
            patch.setattr(worker_pool, "WARM_UP_SILENCE_S", 0.4)
            eventually(lambda: not stuck.is_running())
        assert result(pool, jobs.process_id, client) != stuck.pid


def test_workers_that_always_hang_end_in_a_message(monkeypatch):
    monkeypatch.setattr(worker_pool, "WARM_UP_SILENCE_S", 0)
    pool = Pool(jobs.hang, most=1)
    with contextlib.closing(pool), pytest.raises(WorkError, match="hangs as it starts"):
        result(pool, jobs.process_id)


def test_a_warm_up_that_computes_sends_pulses():
    with contextlib.closing(WorkerProcess()) as worker:
        worker.send(functools.partial(jobs.compute_for, jobs.FOR_EVER_S))
        assert [worker.receive().kind for _ in range(3)] == [ReplyKind.PULSE] * 3


def test_workers_end_with_a_killed_parent():
    script = """
from tests.support.test_worker_pool import *
print(started(Pool(jobs.nothing, 1), Client()).value, flush=True)
jobs.hang()
"""
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=HOME) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    eventually(lambda: has_ended(worker))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
