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
MAX_LINK_BYTES = 1_000_000  # unpacked, so that a short link cannot fill the memory
# A link is read up to this length, in case a later release writes longer ones.
MAX_READ_LETTERS = 10 * MAX_LINK_LETTERS
_ZIP_MAGIC = b"PK\x03\x04"
DAMAGED_LINK = (
    "The link is damaged or cut short, so its scenario cannot be opened. "
    "Ask for the link again, or the file."
)


def read_scenario(data: bytes, notes: list[str] | None = None) -> Scenario:
    """Return the scenario in a file. How its text was decoded is added to `notes`."""
    if data.startswith(_ZIP_MAGIC):
        raise _not_a_scenario("a workbook or an archive")
    text = decoding.decode(data, [] if notes is None else notes)
    if text.lstrip().startswith("<"):
        raise _not_a_scenario("KML or a web page")
    # A NaN is let through, so that the model can name the key that holds it.
    document = decoding.parse_json(text, finite_only=False)
    if isinstance(document, dict) and "landings" not in document:
        if "features" in document:
            raise _not_a_scenario("GeoJSON")
        if "designs" in document:
            raise _not_a_scenario("the answer of a study")
    return checked(document)


def _not_a_scenario(kind: str) -> InputError:
    return InputError(
        f"This is {kind}, such as Landfall exports, and not a scenario. Open the study's own JSON "
        "file. To take landings or zones from a map or a table, upload it on Landings or Routes, "
        "or give it to “landfall scenario” after --landings or --zones."
    )


def write_scenario(scenario: Scenario) -> bytes:
    """Return the scenario as JSON, with a line for each entry of a list."""
    lines = [f'  "{key}": {_written(value)}' for key, value in _document(scenario).items()]
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def pack(scenario: Scenario) -> str | None:
    """Return the text for a link, or None if the scenario is too large for one."""
    text = json.dumps(_document(scenario), ensure_ascii=False, separators=(",", ":")).encode()
    if len(text) > MAX_LINK_BYTES:
        return None
    compressed = zlib.compress(text, zlib.Z_BEST_COMPRESSION)
    packed = base64.urlsafe_b64encode(compressed).decode().rstrip("=")
    if len(packed) > MAX_LINK_LETTERS:
        return None
    return packed


def unpack(packed: str) -> Scenario:
    """Return the scenario that a link carries."""
    inflater = zlib.decompressobj()
    try:
        # `pack` strips the padding, and more than enough does no harm.
        compressed = base64.urlsafe_b64decode(packed[:MAX_READ_LETTERS] + "===")
        text = inflater.decompress(compressed, MAX_LINK_BYTES + 1)
    except (ValueError, zlib.error):
        raise InputError(DAMAGED_LINK) from None
    if not inflater.eof or len(text) > MAX_LINK_BYTES:
        raise InputError(DAMAGED_LINK)
    return read_scenario(text)


@functools.cache
def examples() -> dict[str, Scenario]:
    """Return the examples by name, the opening one first."""
    paths = sorted((DATA / "examples").glob("*.json"))
    found = [read_scenario(path.read_bytes()) for path in paths]
    return {scenario.name: scenario for scenario in found}


def _document(scenario: Scenario) -> dict[str, Any]:
    """Return the keys that differ from their defaults. No default ever changes, so that is all."""
    return {"format": FORMAT, **scenario.model_dump(mode="json", exclude_defaults=True)}


def _written(value: Any) -> str:
    if isinstance(value, list) and value:
        entries = [f"    {json.dumps(entry, ensure_ascii=False)}" for entry in value]
        return "[\n" + ",\n".join(entries) + "\n  ]"
    return json.dumps(value, ensure_ascii=False)
