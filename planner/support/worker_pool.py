"""Worker processes for long calculations. A job lasts as long as somebody wants it.

Workers are plain child processes that read jobs from a pipe, so they end with their parent however it ends.
"""

import contextlib
import logging
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import IO, Any

from planner.errors import LandfallError, WorkError
from planner.paths import PACKAGE
from planner.support.job_control import JobControl

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
TRIES = 3
GRACE_S = 4  # A worker that goes on for this long after its job was dropped is killed.
IDLE_S = 120
KEPT_JOBS = 128
FAILED = (
    "The calculation failed unexpectedly. Your work is kept: undo the last change, or try again."
)
KILLED = "The calculation's process was ended from outside, perhaps for lack of memory. Your work is kept: try again."

Call = tuple[
    Callable[..., Any], tuple[Any, ...]
]  # The function also gets a Watch, as its last argument.


@dataclass(eq=False)
class Job:
    call: Call | None
    value: Any = None  # the latest news, and at last the result
    version: int = 0
    done: bool = False
    error: LandfallError | None = None
    tries: int = 0
    began: float | None = None
    dropped: float | None = None
    clients: set["Client"] = field(default_factory=set)


@dataclass(eq=False)
class _Worker:
    process: "subprocess.Popen[bytes]"
    job: Job | None = None
    ready: bool = False
    sending: threading.Lock = field(default_factory=threading.Lock)

    def send(self, message: Any) -> None:
        with (
            self.sending,
            contextlib.suppress(OSError, ValueError),
        ):  # A dead worker shows at the next read.
            _write(self.process.stdin, message)


class Pool:
    """Up to `most` workers, each prepared by `warm`. While it has room it keeps `spare` of them idle."""

    def __init__(self, warm: Callable[[], Any], most: int, spare: int = 0) -> None:
        self.warm, self.most, self.spare = warm, most, spare
        self.changed = threading.Condition()
        self.jobs: dict[Hashable, Job] = {}
        self.workers: list[_Worker] = []
        self.closed, self.false_starts = False, 0
        threading.Thread(target=self._mind, daemon=True).start()

    def start(self, count: int) -> None:
        with self.changed:
            while len(self.workers) < min(count, self.most) and not self.closed:
                paths = os.pathsep.join(
                    filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
                )
                process = subprocess.Popen(
                    [
                        sys.executable,
                        "-P",
                        "-c",
                        "from planner.support.worker_pool import serve; serve()",
                    ],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={**os.environ, "PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
                )
                self.workers.append(_Worker(process))
                threading.Thread(target=self._drive, args=self.workers[-1:], daemon=True).start()

    def await_ready(self, until: float) -> bool:
        with self.changed:
            return self.changed.wait_for(
                lambda: all(each.ready for each in self.workers), until - time.monotonic()
            )

    def close(self) -> None:
        with self.changed:
            self.closed = True
            for worker in self.workers:
                worker.process.kill()
            self.changed.notify_all()
            self.changed.wait_for(lambda: not self.workers, 5)

    def ask(self, key: Hashable, call: Call, client: "Client") -> Job:
        with self.changed:
            job = self.jobs[key] = self.jobs.pop(key) if key in self.jobs else Job(call)
            if not job.done:
                job.clients.add(client)
            for old in [key for key, job in self.jobs.items() if job.done][:-KEPT_JOBS]:
                del self.jobs[old]
            self._grow()
            self.changed.notify_all()
            return job

    def sweep(self) -> None:
        """Drop the jobs that nobody wants."""
        with self.changed:
            for key, job in list(self.jobs.items()):
                job.clients = {client for client in job.clients if client.wants(job)}
                if not job.clients and not job.done:
                    del self.jobs[key]
                    job.dropped = time.monotonic()
            unwanted = [
                (each, each.job.dropped) for each in self.workers if each.job and each.job.dropped
            ]
        for worker, since in unwanted:
            if time.monotonic() - since > GRACE_S:
                worker.process.kill()
            elif worker.sending.acquire(blocking=False):
                with contextlib.suppress(OSError, ValueError):
                    if worker.job and worker.job.dropped:
                        _write(worker.process.stdin, None)
                worker.sending.release()

    def _mind(self) -> None:
        while not self.closed:
            time.sleep(0.5)
            self.sweep()

    def _waiting(self) -> list[Job]:
        return [job for job in self.jobs.values() if job.began is None and not job.done]

    def _grow(self) -> None:
        # One worker starts at a time: the first ever compiles for all, and quick jobs are gone before a second is up.
        idle = sum(worker.job is None for worker in self.workers)
        if (
            all(worker.ready for worker in self.workers)
            and idle < len(self._waiting()) + self.spare
        ):
            self.start(len(self.workers) + 1)

    def _drive(self, worker: _Worker) -> None:
        output: Any = worker.process.stdout
        with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            worker.send((self.warm, None))
            pickle.load(output)
            worker.ready, self.false_starts = True, 0
            while job := self._take(worker):
                worker.send(job.call)
                while not job.done:
                    self._note(worker, job, *pickle.load(output))
        worker.process.kill()
        with contextlib.suppress(OSError), worker.sending, worker.process:
            pass  # Closes the pipes and waits.
        with self.changed:
            self.workers.remove(worker)
            self.false_starts += not worker.ready
            if worker.job and worker.job.tries < TRIES:
                worker.job.began = None
            elif worker.job:
                self._note(worker, worker.job, "error", WorkError(KILLED))
            if self.false_starts >= TRIES:
                for job in self._waiting():
                    self._note(worker, job, "error", WorkError(KILLED))
            else:
                self._grow()
            self.changed.notify_all()

    def _take(self, worker: _Worker) -> Job | None:
        """Wait for a job, taking clients in turn. Return None when the worker should end."""
        with self.changed:
            self.changed.notify_all()
            since = time.monotonic()
            while not self.closed and worker.process.poll() is None:
                if waiting := self._waiting():
                    job = worker.job = min(
                        waiting, key=lambda job: min((c.served for c in job.clients), default=0)
                    )
                    job.began, job.tries = time.monotonic(), job.tries + 1
                    for client in job.clients:
                        client.served = job.began
                    self._grow()
                    return job
                if time.monotonic() - since > IDLE_S and self.workers.index(worker) > self.spare:
                    break
                self.changed.wait(1)
            return None

    def _note(self, worker: _Worker, job: Job, kind: str, value: Any) -> None:
        with self.changed:
            if kind == "error":
                job.error = value
                self.jobs = {key: other for key, other in self.jobs.items() if other is not job}
            else:
                job.value = value
            if kind != "news":
                job.done, job.call, job.clients, worker.job = True, None, set(), None
            job.version += 1
            self.changed.notify_all()


class Client:
    """One user of the pools. A round of asking, from `begin` to `settle`, names all that it wants."""

    def __init__(self, alive: Callable[[], bool] = lambda: True) -> None:
        self.alive, self.served = alive, 0.0
        self.held: dict[Hashable, tuple[Pool | None, Job]] = {}
        self.seen: dict[Hashable, int] = {}

    def ask(
        self,
        pool: Pool | None,
        key: Hashable,
        function: Callable[..., Any],
        *arguments: Any,
        until: float = 0,
    ) -> Job:
        """Return the job that works out `function(*arguments, watch)`, waiting for a new one `until` some time.

        With no pool, do it here and now.
        """
        job = self.held[key][1] if key in self.held else None
        if job is None or job.dropped:
            if pool is None:
                job = Job(None, function(*arguments, JobControl()), done=True)
                self.held[key] = None, job
            else:
                with pool.changed:
                    job = pool.ask(key, (function, arguments), self)
                    self.held[key] = pool, job
                    pool.changed.wait_for(lambda: self.held[key][1].done, until - time.monotonic())
        # The first look in a round counts: what was drawn from it is out of date if the job has moved on since.
        self.seen.setdefault(key, job.version)
        if job.error:
            raise job.error
        return job

    def wants(self, job: Job) -> bool:
        return self.alive() and any(held is job for _, held in list(self.held.values()))

    def begin(self) -> None:
        self.seen = {}

    def settle(self) -> None:
        """Let go of every job that was not asked for in this round."""
        pools = {pool for key, (pool, _) in self.held.items() if key not in self.seen and pool}
        self.held = {key: held for key, held in self.held.items() if key in self.seen}
        for pool in pools:
            pool.sweep()

    def forget_errors(self) -> None:
        self.held = {key: held for key, held in self.held.items() if not held[1].error}

    @property
    def has_news(self) -> bool:
        return any(
            job.version != self.seen[key] or job.dropped
            for key, (_, job) in self.held.items()
            if key in self.seen
        )

    @property
    def busy(self) -> bool:
        return any(not job.done for key, (_, job) in self.held.items() if key in self.seen)

    def wait(self, seconds: float, for_news: bool = False) -> None:
        """Wait until this round's jobs are done or, if asked, until one has news."""
        deadline = time.monotonic() + seconds
        while self.busy and not (for_news and self.has_news) and time.monotonic() < deadline:
            time.sleep(0.005)


def _write(pipe: IO[bytes] | None, message: Any) -> None:
    assert pipe is not None
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def serve() -> None:
    """Run as a worker: do each call that arrives. A message of None stops the present one."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)  # Drawing pages comes first.
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What libraries print must not get into the pipe.
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        stop = threading.Event()
        try:
            while True:
                if (call := pickle.load(sys.stdin.buffer)) is None:
                    stop.set()
                else:
                    stop = threading.Event()
                    inbox.put((*call, stop))
        finally:
            os._exit(0)

    def send(kind: str, value: Any) -> None:
        try:
            _write(output, (kind, value))
        except OSError:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments, stop = inbox.get()
        try:
            control = JobControl(lambda news: send("news", news), stop.is_set)
            send("result", function() if arguments is None else function(*arguments, control))
        except LandfallError as error:
            send("error", error)
        except Exception:
            logging.getLogger(__name__).exception("A job failed")
            send("error", WorkError(FAILED))
        del function, arguments
