"""What routing only what matters saves on the examples, each from an empty cache.

Every row is the whole command, start-up included. Run with `python -m benchmarks.studies`.
"""

import os
import tempfile
from pathlib import Path

from benchmarks.measuring import Usage, landfall_command, run_watched
from planner.files.scenarios import examples, write_scenario
from planner.scenario.model import Scenario
from planner.scenario.new_study import AS_IN_THE_PAPER, with_assumptions

EXAMPLES = ("Western Mediterranean", "Europe to East Asia")


def run_cold(verb: str, scenario: Scenario) -> Usage:
    """Return what a command takes, in processor seconds where the system counts a child's."""
    before = os.times()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.json")
        path.write_bytes(write_scenario(scenario))
        command = [*landfall_command(), verb, str(path)]
        usage = run_watched(command, {**os.environ, "LANDFALL_CACHE": folder})
    if usage.exit_status:
        raise RuntimeError(f"landfall {verb} failed on {scenario.name}.")
    after = os.times()
    seconds = after.children_user + after.children_system
    seconds -= before.children_user + before.children_system
    return usage._replace(seconds=seconds or usage.seconds)


def main() -> None:
    run_cold("solve", examples()[EXAMPLES[0]])  # Compile, so that no row pays for it.
    print("| study | command | processor seconds | against the first | peak memory |")
    print("|---|---|---|---|---|")
    for name in EXAMPLES:
        built = examples()[name]
        baseline = run_cold("routes", with_assumptions(built, AS_IN_THE_PAPER))
        rows = {
            "`routes`, as in the paper": baseline,
            "`solve`, like built cables": run_cold("solve", built),
            "`routes`, like built cables": run_cold("routes", built),
        }
        for label, usage in rows.items():
            print(
                f"| {name} | {label} | {usage.seconds:.1f} | "
                f"{usage.seconds / baseline.seconds:.2f} | {usage.peak_mb / 1000:.2f} GB |",
                flush=True,
            )


if __name__ == "__main__":
    main()
