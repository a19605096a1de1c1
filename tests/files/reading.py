"""Run a reader as a user would: answering its questions, or overruling its guesses."""

import pytest

from planner.errors import InputError
from planner.files.parse.questions import Ambiguous, Dialogue
from planner.files.read.landings import read_landings


def as_bytes(data):
    return data.encode() if isinstance(data, str) else data


def landings(data, dialogue=None):
    found = read_landings(as_bytes(data), dialogue or Dialogue())
    return [(each.name, round(each.lat, 5), round(each.lon, 5)) for each in found]


def question(read, data, answers=None):
    with pytest.raises(Ambiguous) as asked:
        read(data, Dialogue(answers or {}))
    return asked.value


def answered(read, data, *answers):
    """Return a reading that raises exactly these questions. An answer is part of a choice."""
    given = {}
    for answer in answers:
        doubt = question(read, data, given)
        matching = [choice for choice in doubt.choices if answer in choice]
        assert matching or not doubt.choices, doubt.choices
        given[doubt.key] = matching[0] if matching else answer
    return read(data, Dialogue(given))


def overruled(read, data, *changes):
    """Return a reading after each (label, start of an option) was chosen, as in a preview."""
    given = {}
    for label, start in changes:
        dialogue = Dialogue(dict(given))
        try:
            read(data, dialogue)
        except InputError:
            assert dialogue.settings, "A table that cannot be read must still offer its columns."
        setting, option = next(
            (setting, option)
            for setting in dialogue.settings
            if setting.label == label and setting.key not in given
            for option in setting.options
            if option.startswith(start)
        )
        given[setting.key] = option
    return read(data, Dialogue(given))
