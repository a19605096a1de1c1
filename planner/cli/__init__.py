"""The `landfall` command. `reading` and `solving` each add their own subcommands."""

import os
import signal

# Exit statuses. 0 means that the question was answered, even if the answer is "no tree".
FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: list[str] | None = None) -> int:
    # The libraries take a second to load, and some turn a KeyboardInterrupt into an ImportError.
    # Nothing needs tidying yet, so until they are loaded Ctrl+C ends the process at once.
    usual_handler = signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    from planner.cli import command

    signal.signal(signal.SIGINT, usual_handler)
    try:
        return command.run(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
