"""The query of a page's address, from which a link or a refresh opens the same study.

| key      | holds                                                          |
|----------|----------------------------------------------------------------|
| `s`      | the packed scenario                                            |
| `draft`  | instead of `s`: the hash of a scenario too large for a link    |
| `seabed` | the hash of an uploaded grid                                   |
| `view`   | the packed tabs and selections, and the option being worked on |

What a hash stands for is kept on the server, and given only to an address that has the hash.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from planner.earth.seabed import Seabed
from planner.errors import InputError
from planner.files import scenarios
from planner.files.read.seabed import pack_seabed, unpack_seabed
from planner.scenario.model import Scenario
from planner.support.disk_cache import Store

Query = dict[str, str]

# With the scenario's share, this keeps an address under the 8,000 letters that proxies allow.
MAX_VIEW_LETTERS = 800
MAX_VIEW_BYTES = 20_000
MAX_KEPT_BYTES = 500_000_000

DRAFT_GONE = "This server no longer holds the scenario at that address. Open its file instead."
SEABED_GONE = (
    "This server does not hold the link's seabed grid, so the built-in seabed is used. "
    "Upload the grid on the Routes page."
)
_PACKED_SEABED_START = b"PK"  # It is a zip file, and a draft is not.

_kept = Store("uploads", MAX_KEPT_BYTES)


class View(NamedTuple):
    """How a study was being looked at."""

    choices: dict[str, Any]
    option: str | None = None


def scenario_query(scenario: Scenario) -> Query:
    if packed := scenarios.pack(scenario):
        return {"s": packed}
    saved = scenarios.write_scenario(scenario)
    draft = hashlib.sha256(saved).hexdigest()
    _kept.put({draft: saved})
    return {"draft": draft}


def seabed_query(seabed: Seabed | None) -> Query:
    if seabed is None:
        return {}
    _kept.put({seabed.key: pack_seabed(seabed)})
    return {"seabed": seabed.key}


def view_query(view: View) -> Query:
    """Pack a view. Choices that are private, not JSON, or too long for a link are left out."""
    choices = {key: value for key, value in view.choices.items() if _can_travel(key, value)}
    while choices or view.option:
        text = json.dumps([choices, view.option], separators=(",", ":"), sort_keys=True)
        # Compressed less for the length than for the checksum, which shows a link cut short.
        packed = base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")
        if len(packed) <= MAX_VIEW_LETTERS and len(text) <= MAX_VIEW_BYTES:
            return {"view": packed}
        if not choices:
            break
        del choices[max(choices, key=lambda key: len(json.dumps(choices[key])))]
    return {}


def names_a_study(query: Mapping[str, str]) -> bool:
    return "s" in query or "draft" in query


def read_scenario(query: Mapping[str, str]) -> Scenario:
    if "s" in query:
        return scenarios.unpack(query["s"])
    saved = _kept_under(query.get("draft"))
    if saved is None:
        raise InputError(DRAFT_GONE)
    return scenarios.read_scenario(saved)


def read_seabed(query: Mapping[str, str]) -> Seabed | None:
    packed = _kept_under(query.get("seabed"))
    if packed is None or not packed.startswith(_PACKED_SEABED_START):
        return None
    return unpack_seabed(packed)


def read_view(query: Mapping[str, str]) -> View:
    """Return the view. A damaged one is passed over, since the study is whole without it."""
    inflater = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(query.get("view", "") + "===")
        content = json.loads(inflater.decompress(packed, MAX_VIEW_BYTES + 1))
    except (ValueError, zlib.error, RecursionError):
        return View({})
    match content:
        case [dict(choices), str() | None as option] if inflater.eof:
            travelled = {key: value for key, value in choices.items() if _can_travel(key, value)}
            return View(travelled, option)
    return View({})


def _kept_under(key: str | None) -> bytes | None:
    if key is None:
        return None
    return _kept.get([key]).get(key)


def _can_travel(key: object, value: object) -> bool:
    if not isinstance(key, str) or key.startswith("_"):
        return False
    try:
        json.dumps(value, allow_nan=False, sort_keys=True)
    except (TypeError, ValueError):
        return False
    return True
