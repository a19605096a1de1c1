"""The commands that read users' files: `landings` and `scenario`."""

import argparse
import csv
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from planner import api
from planner.errors import InputError, quoted
from planner.files.parse.decoding import read_bytes
from planner.files.parse.questions import Ambiguous, Dialogue
from planner.files.read.landings import read_landings
from planner.files.read.limits import read_limits
from planner.files.read.links import read_links
from planner.files.read.zones import read_zones
from planner.files.scenarios import read_scenario, write_scenario
from planner.scenario import edits
from planner.scenario.model import Scenario
from planner.scenario.new_study import new_study

Result = TypeVar("Result")


def _with_landings(scenario: Scenario, data: bytes, dialogue: Dialogue) -> Scenario:
    return edits.add_landings(scenario, read_landings(data, dialogue))


def _with_links(scenario: Scenario, data: bytes, dialogue: Dialogue) -> Scenario:
    return read_links(data, scenario, dialogue)


def _with_limits(scenario: Scenario, data: bytes, dialogue: Dialogue) -> Scenario:
    return scenario.changed(limits=[*scenario.limits, *read_limits(data, scenario, dialogue)])


def _with_zones(scenario: Scenario, data: bytes, dialogue: Dialogue) -> Scenario:
    return scenario.changed(zones=[*scenario.zones, *read_zones(data, dialogue)])


# In the order of reading: links name landings and may add some, and limits may name those.
_FILE_FLAGS = {
    "landings": (_with_landings, "add the landings in a file"),
    "links": (_with_links, "route by a table of links"),
    "limits": (_with_limits, "add the limits in a list or matrix"),
    "zones": (_with_zones, "add the zones in a file"),
}


def add_commands(commands: Any) -> None:
    landings = commands.add_parser(
        "landings", help="print the landings in a file as CSV", allow_abbrev=False
    )
    landings.add_argument("file", type=Path, metavar="FILE")
    landings.set_defaults(run=_print_landings)

    scenario = commands.add_parser(
        "scenario", help="print a scenario with files read into it", allow_abbrev=False
    )
    scenario.add_argument(
        "scenario", type=Path, nargs="?", metavar="SCENARIO", help="default: a new study"
    )
    for flag, (_, purpose) in _FILE_FLAGS.items():
        scenario.add_argument(f"--{flag}", type=Path, metavar="FILE", help=purpose)
    scenario.set_defaults(run=_print_scenario)

    add_answer_flag(landings)
    add_answer_flag(scenario)


def add_answer_flag(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--answer",
        action="append",
        default=[],
        metavar="ANSWER",
        help="answer a question about a file; repeat it for each, in the order asked",
    )


def _print_landings(options: argparse.Namespace) -> None:
    answers = list(options.answer)
    landings = _read(options.file, read_landings, answers)
    refuse_unused(answers)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["name", "lat", "lon"])
    writer.writerows([landing.name, landing.lat, landing.lon] for landing in landings)


def _print_scenario(options: argparse.Namespace) -> None:
    answers = list(options.answer)
    if options.scenario:
        scenario = _read(options.scenario, lambda data, talk: read_scenario(data, talk.notes), [])
    else:
        scenario = new_study()
    for flag, (read_into, _) in _FILE_FLAGS.items():
        if path := getattr(options, flag):
            scenario = _read(path, partial(read_into, scenario), answers)
    refuse_unused(answers)
    sys.stdout.write(write_scenario(scenario).decode())


def _read(path: Path, reader: Callable[[bytes, Dialogue], Result], answers: list[str]) -> Result:
    return answered(partial(reader, read_bytes(path)), answers)


def answered(read: Callable[[Dialogue], Result], answers: list[str]) -> Result:
    """Read a file as a page would. Each question takes the first of `answers` off the list."""
    given: dict[str, str] = {}
    echoes = []
    while True:
        dialogue = Dialogue(given)
        try:
            result = read(dialogue)
        except Ambiguous as doubt:
            if not answers:
                raise InputError(_with_ways_to_answer(doubt)) from None
            given[doubt.key] = _chosen(doubt, answers.pop(0))
            echoes.append(f"{doubt.question} Answered: {given[doubt.key]}")
            continue
        for note in (*echoes, *dialogue.notes):
            api.notices.warning(note)
        return result


def _chosen(doubt: Ambiguous, answer: str) -> str:
    """Return the choice that an answer gives by its text or by its number."""
    if not doubt.choices:
        return answer
    for choice in doubt.choices:
        if answer.casefold() == choice.casefold():
            return choice
    for number, choice in enumerate(doubt.choices, 1):
        if answer == str(number):
            return choice
    raise InputError(f"{quoted(answer)} is not one of the answers. {_with_ways_to_answer(doubt)}")


def _with_ways_to_answer(doubt: Ambiguous) -> str:
    if not doubt.choices:
        return f"{doubt}\nOr add --answer TEXT, to answer this: {doubt.prompt}"
    ways = [f"  --answer {number}   {choice}" for number, choice in enumerate(doubt.choices, 1)]
    return "\n".join([str(doubt), "Or add an answer to the command:", *ways])


def refuse_unused(answers: list[str]) -> None:
    if answers:
        raise InputError(f"No question was left for --answer {quoted(answers[0])}. Remove it.")
