"""What a reader asks the user about a file, and what it tells them.

A reader never waits for an answer. It raises `Ambiguous`, and is run again from the start with
the answer in its `Dialogue`. So a question's key must be the same each time that it comes up.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.errors import InputError


class Ambiguous(InputError):
    """A file can be read in more than one way. Its message gives the cause and a fix."""

    def __init__(
        self, cause: str, fix: str, key: str, prompt: str, choices: tuple[str, ...] = ()
    ) -> None:
        super().__init__(f"{cause} {fix}")
        self.cause = cause
        self.fix = fix
        self.key = key  # of the answer, in `Dialogue.answers`
        self.prompt = prompt
        self.choices = choices  # With none, the answer is typed.

    @property
    def question(self) -> str:
        """What a page shows, since there the user can answer instead of mending the file."""
        return f"{self.cause} {self.prompt}"

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # Lets a question come back from a worker process.
        return Ambiguous, (self.cause, self.fix, self.key, self.prompt, self.choices)


class Inference(NamedTuple):
    """Something that a reader worked out by itself, and that the user may overrule."""

    key: str  # of the user's choice, in `Dialogue.answers`
    label: str
    value: str
    options: Sequence[str]
    group: str = ""  # Settings of one sheet and group are shown side by side.
    sheet: str = ""


@dataclass
class Dialogue:
    """The user's answers about a file, and the notes that tell the user how it was read."""

    answers: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    settings: list[Inference] = field(default_factory=list)

    def ask(self, key: str, cause: str, fix: str, question: str, *choices: str) -> str:
        """Return the answer to a question, or raise Ambiguous if there is none yet."""
        answer = self.answers.get(key)
        if not answer or (choices and answer not in choices):
            raise Ambiguous(cause, fix, key, question, choices)
        return answer

    def offer(self, guess: Inference) -> str:
        """Let the user overrule a guess. Return the user's choice if there is one, or the guess."""
        chosen = self.answers.get(guess.key)
        if chosen is not None and chosen in guess.options:
            guess = guess._replace(value=chosen)
        self.settings.append(guess)
        return guess.value

    def revise(self, key: str, value: str) -> None:
        """Show a setting as the answer to a later question has left it."""
        for at, setting in enumerate(self.settings):
            if setting.key == key:
                self.settings[at] = setting._replace(value=value)

    def note(self, text: str) -> None:
        """Tell the user something, once."""
        if text not in self.notes:
            self.notes.append(text)
