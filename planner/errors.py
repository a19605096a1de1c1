"""The errors that Landfall raises on purpose."""


class LandfallError(Exception):
    """Something went wrong, and the message is fit to show to a user."""


class InputError(LandfallError):
    """The user's input cannot be used. The message names the cause and the fix."""


class WorkError(LandfallError):
    """A calculation failed through no fault of the input."""


def quoted(text: object, most: int = 60) -> str:
    """Return a user's value as it should stand in a message: in quotes, printable and short.

    >>> quoted("Palma")
    '“Palma”'
    """
    whole = str(text)
    shown = "".join(letter if letter.isprintable() else " " for letter in whole[:most])
    if len(whole) > most:
        shown += "…"
    return f"“{shown}”"
