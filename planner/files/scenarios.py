"""A scenario as a file, and as the text that a link carries."""

import base64
import functools
import json
import zlib
from typing import Any

from planner.errors import InputError
from planner.files.parse import decoding
from planner.paths import DATA
from planner.scenario.model import FORMAT, Scenario, checked

MAX_LINK_LETTERS = 7000  # Proxies and mail programs commonly stop at 8,000.
MAX_LINK_BYTES = 1_000_000
DAMAGED_LINK = "The link is damaged or cut short, so its scenario cannot be opened. Ask for the link again, or the file."


def read_scenario(data: bytes, notes: list[str] | None = None) -> Scenario:
    return checked(decoding.parse_json(decoding.decode(data, [] if notes is None else notes)))


def _document(scenario: Scenario) -> dict[str, Any]:
    return {"format": FORMAT, **scenario.model_dump(mode="json", exclude_defaults=True)}


def write_scenario(scenario: Scenario) -> bytes:
    """Return the scenario as JSON with a line for each entry of a list."""

    def written(value: Any) -> str:
        if isinstance(value, list) and value:
            return (
                "[\n"
                + ",\n".join(f"    {json.dumps(entry, ensure_ascii=False)}" for entry in value)
                + "\n  ]"
            )
        return json.dumps(value, ensure_ascii=False)

    lines = [f'  "{key}": {written(value)}' for key, value in _document(scenario).items()]
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def pack(scenario: Scenario) -> str | None:
    """Return the text for a link, or None if the scenario is too large for one."""
    text = json.dumps(_document(scenario), ensure_ascii=False, separators=(",", ":")).encode()
    if len(text) > MAX_LINK_BYTES:
        return None
    packed = base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip("=")
    return packed if len(packed) <= MAX_LINK_LETTERS else None


def unpack(packed: str) -> Scenario:
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(
            base64.urlsafe_b64decode(packed[: 10 * MAX_LINK_LETTERS] + "==="), MAX_LINK_BYTES + 1
        )
    except (ValueError, zlib.error):
        raise InputError(DAMAGED_LINK) from None
    if not inflater.eof or len(text) > MAX_LINK_BYTES:
        raise InputError(DAMAGED_LINK)
    return read_scenario(text)


@functools.cache
def examples() -> dict[str, Scenario]:
    """Return the examples by name, the opening one first."""
    found = [
        read_scenario(path.read_bytes()) for path in sorted((DATA / "examples").glob("*.json"))
    ]
    return {scenario.name: scenario for scenario in found}
