"""Long calculations in worker processes. A job lasts as long as somebody wants it.

A `Pool` runs jobs, and shares each among all who ask with the same key. A `Client` is one of
those who ask. It names all the jobs that it wants in every round, which for a page is a rerun,
and a job that no client names any longer is dropped.
"""

import contextlib
import os
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cachetools import LRUCache

from planner.errors import LandfallError, WorkError
from planner.support.job_control import JobControl
from planner.support.worker import Call, Reply, ReplyKind, WorkerProcess

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

MAX_TRIES = 3  # Of a job whose worker dies, and of starting a worker.
KEPT_JOBS = 128  # Finished jobs, so that an undo finds its answer ready.
# A worker that goes on for this long after its job was dropped is killed. Killing it sooner would
# often pay for a new warm-up where a solver was about to look at its stop flag.
STOP_GRACE_S = 4.0
# A worker is replaced if it warms up for this long without using the processor, or this long in
# all. The first ever compiles for about half a minute, and a virus scanner can delay its imports.
WARM_UP_SILENCE_S = 45.0
WARM_UP_LIMIT_S = 900.0
IDLE_LIMIT_S = 120.0  # After this, a worker that the pool can do without gives its memory back.
SWEEP_INTERVAL_S = 0.5
CLOSE_WAIT_S = 5.0
POLL_INTERVAL_S = 0.015  # Looking more often takes a noticeable share of a core from the workers.

KILLED = (
    "The calculation's process was ended from outside, perhaps for lack of memory. "
    "Your work is kept: try again."
)
CANNOT_START = (
    "The process for calculations does not start, or hangs as it starts. Your work is kept: "
    "try again, and if that fails, check that no security program blocks Python."
)


@dataclass(eq=False)
class Job:
    key: Hashable
    call: Call | None  # None once it is done, to free its arguments.
    value: Any = None  # The latest report, and at last the result.
    version: int = 0  # Goes up with every report, result or error.
    done: bool = False
    error: LandfallError | None = None
    tries: int = 0
    running: bool = False
    dropped_at: float | None = None  # When its last client let go, if that was before it was done.
    clients: set["Client"] = field(default_factory=set)

    @property
    def dropped(self) -> bool:
        return self.dropped_at is not None


@dataclass(eq=False)
class _Worker:
    process: WorkerProcess = field(default_factory=WorkerProcess)
    job: Job | None = None
    ready: bool = False  # It has warmed up.
    started_at: float = field(default_factory=time.monotonic)
    pulsed_at: float = field(default_factory=time.monotonic)

    def is_stuck(self) -> bool:
        """Return whether it has hung in its warm-up, or goes on with a job that was dropped."""
        now = time.monotonic()
        if not self.ready:
            silent = now - self.pulsed_at > WARM_UP_SILENCE_S
            return silent or now - self.started_at > WARM_UP_LIMIT_S
        job = self.job
        if job is None or job.dropped_at is None:
            return False
        return now - job.dropped_at > STOP_GRACE_S

    def is_wanted(self) -> bool:
        job = self.job
        return job is None or not job.dropped


class Pool:
    """Up to `most` workers, each prepared by `warm`. While it has room it keeps `spare` idle.

    A thread for each worker feeds it jobs. All shared state is guarded by `_changed`, which is
    never held while a pipe is read or written.
    """

    def __init__(self, warm: Callable[[], Any], most: int, spare: int = 0) -> None:
        self.warm = warm
        self.most = most
        self.spare = spare
        self._changed = threading.Condition()
        self._unfinished: dict[Hashable, Job] = {}
        self._finished: LRUCache[Hashable, Job] = LRUCache(KEPT_JOBS)
        self._workers: list[_Worker] = []
        self._failed_starts = 0  # In a row.
        self._closed = False
        threading.Thread(target=self._keep_sweeping, daemon=True).start()

    def start(self, count: int) -> None:
        """Start workers until there are `count`, without waiting for them."""
        with self._changed:
            while len(self._workers) < min(count, self.most) and not self._closed:
                worker = _Worker()
                self._workers.append(worker)
                threading.Thread(target=self._drive, args=(worker,), daemon=True).start()

    def await_ready(self, until: float) -> bool:
        """Wait, `until` a time.monotonic(), for the workers to warm up. Return whether they did."""
        with self._changed:
            return self._changed.wait_for(self._all_ready, until - time.monotonic())

    def await_done(self, job: Job, until: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: job.done, until - time.monotonic())

    @property
    def is_idle(self) -> bool:
        with self._changed:
            return not self._unfinished

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for worker in self._workers:
                worker.process.kill()
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._workers, CLOSE_WAIT_S)

    def ask(self, key: Hashable, call: Call, client: "Client") -> Job:
        """Return the job with this key, which is queued if it is new."""
        with self._changed:
            if finished := self._finished.get(key):
                return finished
            job = self._unfinished.setdefault(key, Job(key, call))
            job.clients.add(client)
            self._grow()
            self._changed.notify_all()
            return job

    def sweep(self) -> None:
        """Drop the jobs that nobody wants, and kill the workers that are stuck."""
        with self._changed:
            for job in list(self._unfinished.values()):
                job.clients = {client for client in job.clients if client.wants(job.key)}
                if not job.clients:
                    del self._unfinished[job.key]
                    job.dropped_at = time.monotonic()
            workers = list(self._workers)
        for worker in workers:
            if worker.is_stuck():
                worker.process.kill()
            else:
                worker.process.ask_to_stop(worker.is_wanted)

    def _keep_sweeping(self) -> None:
        while not self._closed:
            time.sleep(SWEEP_INTERVAL_S)
            self.sweep()

    def _all_ready(self) -> bool:
        return all(worker.ready for worker in self._workers)

    def _queued(self) -> list[Job]:
        return [job for job in self._unfinished.values() if not job.running]

    def _grow(self) -> None:
        # One worker starts at a time: the first ever compiles for all, and quick jobs are gone
        # before a second would be up.
        idle = sum(worker.job is None for worker in self._workers)
        if self._all_ready() and idle < len(self._queued()) + self.spare:
            self.start(len(self._workers) + 1)

    def _drive(self, worker: _Worker) -> None:
        """See a worker through its whole life."""
        try:
            with contextlib.suppress(EOFError):
                self._warm_up(worker)
                while job := self._take_job(worker):
                    self._run(worker, job)
        finally:
            worker.process.close()
            self._replace(worker)

    def _warm_up(self, worker: _Worker) -> None:
        worker.process.send(self.warm)
        while worker.process.receive().kind is ReplyKind.PULSE:
            worker.pulsed_at = time.monotonic()
        with self._changed:
            worker.ready = True
            self._failed_starts = 0
            self._changed.notify_all()

    def _take_job(self, worker: _Worker) -> Job | None:
        """Wait for a job, serving clients in turn. Return None when the worker should end."""
        idle_since = time.monotonic()
        with self._changed:
            while not self._closed and worker.process.alive:
                if queued := self._queued():
                    job = min(queued, key=_last_served)
                    job.running = True
                    job.tries += 1
                    worker.job = job
                    for client in job.clients:
                        client.served_at = time.monotonic()
                    self._grow()
                    return job
                is_needed = self._workers.index(worker) <= self.spare
                if not is_needed and time.monotonic() - idle_since > IDLE_LIMIT_S:
                    break
                self._changed.wait(SWEEP_INTERVAL_S)
        return None

    def _run(self, worker: _Worker, job: Job) -> None:
        assert job.call is not None
        worker.process.send(job.call)
        while not job.done:
            reply = worker.process.receive()
            with self._changed:
                self._record(job, reply)
                if job.done:
                    worker.job = None

    def _record(self, job: Job, reply: Reply) -> None:
        if reply.kind is ReplyKind.PULSE:  # The warm-up's last one can arrive late.
            return
        # Clients read a job without the lock, so the order is the value, `done`, and `version`.
        if reply.kind is ReplyKind.ERROR:
            job.error = reply.value
        else:
            job.value = reply.value
        if reply.kind is not ReplyKind.REPORT:
            self._finish(job)
        job.version += 1
        self._changed.notify_all()

    def _finish(self, job: Job) -> None:
        job.done = True
        job.call = None
        job.clients = set()
        if job.dropped:  # It was cut short, so its result is of no use to others.
            return
        del self._unfinished[job.key]
        if job.error is None:
            self._finished[job.key] = job

    def _replace(self, worker: _Worker) -> None:
        """Forget a worker that has ended, queue its job again, and start another if needed."""
        with self._changed:
            self._workers.remove(worker)
            if not worker.ready:
                self._failed_starts += 1
            if worker.job and worker.job.tries < MAX_TRIES:
                worker.job.running = False
            elif worker.job:
                self._record(worker.job, Reply(ReplyKind.ERROR, WorkError(KILLED)))
            if self._failed_starts >= MAX_TRIES:
                for job in self._queued():
                    self._record(job, Reply(ReplyKind.ERROR, WorkError(CANNOT_START)))
            else:
                self._grow()
            self._changed.notify_all()


def _last_served(job: Job) -> float:
    return min((client.served_at for client in job.clients), default=0.0)


class _Held(NamedTuple):
    pool: Pool | None
    job: Job


class Client:
    """One user of the pools. A round of asking, from `begin` to `settle`, names all that it wants.

    Its jobs are also dropped once `alive()` is false.
    """

    def __init__(self, alive: Callable[[], bool] = lambda: True) -> None:
        self.alive = alive
        self.served_at = 0.0  # When a worker last took one of its jobs.
        self._held: dict[Hashable, _Held] = {}
        self._asking: Hashable = None  # The key that is on its way into `_held`.
        self._seen_versions: dict[Hashable, int] = {}  # Of the jobs asked for in this round.

    def ask(
        self,
        pool: Pool | None,
        key: Hashable,
        function: Callable[..., Any],
        *arguments: Any,
        until: float = 0,
    ) -> Job:
        """Return the job that works out `function(*arguments, control)`.

        A new job is waited for `until` a time.monotonic(). With no pool, it is done here and now.
        """
        if key not in self._held or self._held[key].job.dropped:
            self._start(pool, key, Call(function, arguments), until)
        job = self._held[key].job
        # The first look in a round counts: what was drawn from it is out of date if the job has
        # moved on since.
        self._seen_versions.setdefault(key, job.version)
        if job.error:
            raise job.error
        return job

    def _start(self, pool: Pool | None, key: Hashable, call: Call, until: float) -> None:
        if pool is None:
            result = call.function(*call.arguments, JobControl())
            self._held[key] = _Held(None, Job(key, None, result, done=True))
            return
        self._asking = key
        job = pool.ask(key, call, self)
        self._held[key] = _Held(pool, job)
        self._asking = None
        pool.await_done(job, until)

    def wants(self, key: Hashable) -> bool:
        return self.alive() and (key == self._asking or key in self._held)

    def begin(self) -> None:
        self._seen_versions = {}

    def settle(self) -> None:
        """Let go of every job that was not asked for in this round."""
        unwanted = [key for key in self._held if key not in self._seen_versions]
        pools = {self._held.pop(key).pool for key in unwanted}
        for pool in filter(None, pools):
            pool.sweep()

    def forget_errors(self) -> None:
        """Let the jobs that failed be tried again."""
        self._held = {key: held for key, held in self._held.items() if not held.job.error}

    @property
    def has_news(self) -> bool:
        """Whether any job of this round has changed since the round first looked at it."""
        return any(
            job.dropped or job.version != self._seen_versions[job.key] for job in self._round()
        )

    @property
    def busy(self) -> bool:
        return any(not job.done for job in self._round())

    def wait(self, seconds: float, for_news: bool = False) -> None:
        """Wait until this round's jobs are done or, if asked, until one has news."""
        deadline = time.monotonic() + seconds
        while self.busy and time.monotonic() < deadline:
            if for_news and self.has_news:
                return
            time.sleep(POLL_INTERVAL_S)

    def _round(self) -> list[Job]:
        return [held.job for key, held in self._held.items() if key in self._seen_versions]
