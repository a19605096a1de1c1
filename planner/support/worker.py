"""One worker process, and the messages that pass between it and its pool.

A worker is a plain child process that reads pickles from a pipe, so it ends with its parent
however that ends. It first gets a function to warm up with, and then one `Call` at a time.
It answers each with any number of reports, and then one result or error.
"""

import contextlib
import enum
import logging
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, NamedTuple

from planner.errors import LandfallError, WorkError
from planner.paths import PACKAGE
from planner.support.job_control import JobControl

FAILED = (
    "The calculation failed unexpectedly. Your work is kept: undo the last change, or try again."
)
NICENESS = 5  # Drawing pages comes first.
# While it warms up, a worker sends a pulse in each interval by which it has used this much more
# processor time. So one that compiles slowly can be told from one that hangs.
PULSE_INTERVAL_S = 0.25
PULSE_CPU_S = 0.05

_STOP = None  # The message that asks the present call to end early.
_STDIN, _STDOUT, _STDERR = range(3)


class Call(NamedTuple):
    """A job's work: `function(*arguments, control)`, where `control` is a JobControl."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class ReplyKind(enum.Enum):
    PULSE = enum.auto()
    REPORT = enum.auto()
    RESULT = enum.auto()
    ERROR = enum.auto()


class Reply(NamedTuple):
    kind: ReplyKind
    value: Any = None


class WorkerProcess:
    """The parent's end of a worker."""

    def __init__(self) -> None:
        search_path = [str(PACKAGE.parent), os.environ.get("PYTHONPATH", "")]
        environment = {
            **os.environ,
            "PYTHONPATH": os.pathsep.join(filter(None, search_path)),
            "OPENBLAS_NUM_THREADS": "1",
        }
        self._process = subprocess.Popen(
            # -P keeps a user's own numpy.py, in the working folder, from being imported.
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),  # Windows' nice
        )
        self._sending = threading.Lock()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, message: Call | Callable[[], Any]) -> None:
        with self._sending:
            self._send_if_alive(message)

    def ask_to_stop(self, still_wanted: Callable[[], bool]) -> None:
        """Ask the present call to end, unless a call is being sent or `still_wanted()`.

        That is tested under the lock, so that the request cannot reach the call after.
        """
        if self._sending.acquire(blocking=False):
            try:
                if not still_wanted():
                    self._send_if_alive(_STOP)
            finally:
                self._sending.release()

    def receive(self) -> Reply:
        """Wait for a reply. Raise EOFError if the worker has ended."""
        assert self._process.stdout is not None
        try:
            return pickle.load(self._process.stdout)
        except (OSError, pickle.UnpicklingError) as error:  # It ended in the middle of a reply.
            raise EOFError from error

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        """End the process, close its pipes and wait for it."""
        self.kill()
        with self._sending, contextlib.suppress(OSError), self._process:
            pass

    def _send_if_alive(self, message: Any) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError, ValueError):  # A dead worker shows at the next receive.
            _write(self._process.stdin, message)


def serve() -> None:
    """Run as a worker, until the parent's pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to handle.
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    calls, replies = _take_over_pipes()
    inbox: queue.SimpleQueue[tuple[Any, threading.Event]] = queue.SimpleQueue()
    replying = threading.Lock()

    def reply(kind: ReplyKind, value: Any = None) -> None:
        try:
            with replying:
                _write(replies, Reply(kind, value))
        except OSError:
            os._exit(0)

    warmed = threading.Event()
    threading.Thread(target=_pulse, args=(reply, warmed), daemon=True).start()
    threading.Thread(target=_listen, args=(calls, inbox), daemon=True).start()
    while True:
        _answer(*inbox.get(), reply)
        warmed.set()


def _take_over_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Return the pipes from and to the parent, moved out of the standard streams' places."""
    calls = os.fdopen(os.dup(_STDIN), "rb")
    replies = os.fdopen(os.dup(_STDOUT), "wb")
    # On Windows, loading OpenBLAS touches standard input, and hangs for as long as another thread
    # is waiting to read it (https://github.com/numpy/numpy/issues/24290).
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), _STDIN)
    # What libraries print must not get in among the replies.
    os.dup2(_STDERR, _STDOUT)
    return calls, replies


def _listen(calls: IO[bytes], inbox: "queue.SimpleQueue[tuple[Any, threading.Event]]") -> None:
    """Queue each call with a stop flag of its own, and end the process when the pipe closes."""
    stop = threading.Event()
    try:
        while True:
            message = pickle.load(calls)
            if message is _STOP:
                stop.set()
            else:
                stop = threading.Event()
                inbox.put((message, stop))
            del message  # A seabed grid in it should not outlast its job.
    except EOFError:
        pass
    except Exception:
        logging.getLogger(__name__).exception("A job could not be read")
    finally:
        os._exit(0)


def _pulse(reply: Callable[[ReplyKind], None], warmed: threading.Event) -> None:
    used_s = 0.0
    while not warmed.wait(PULSE_INTERVAL_S):
        if time.process_time() - used_s > PULSE_CPU_S:
            used_s = time.process_time()
            reply(ReplyKind.PULSE)


def _answer(
    message: Call | Callable[[], Any],
    stop: threading.Event,
    reply: Callable[[ReplyKind, Any], None],
) -> None:
    try:
        if isinstance(message, Call):
            control = JobControl(lambda progress: reply(ReplyKind.REPORT, progress), stop.is_set)
            reply(ReplyKind.RESULT, message.function(*message.arguments, control))
        else:
            message()
            reply(ReplyKind.RESULT, None)
    except LandfallError as error:
        reply(ReplyKind.ERROR, error)
    except Exception:
        logging.getLogger(__name__).exception("A job failed")
        reply(ReplyKind.ERROR, WorkError(FAILED))


def _write(pipe: IO[bytes], message: Any) -> None:
    # Pickled whole before any is written, so that a failure leaves no half message in the pipe.
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()
