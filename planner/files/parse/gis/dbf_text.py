"""The text of a shapefile's attributes, in the code page that the shapefile states or shows."""

import contextlib
import re
from collections.abc import Mapping
from typing import Any

from planner.files.parse import decoding
from planner.files.parse.gis.layer import Feature

_LANGUAGE_DRIVER_AT = 29  # the byte of a .dbf's header that may name its code page
# Programs write 0x03 and 0x57, "ANSI", whatever the text is in, so those are left out.
_LANGUAGE_DRIVERS = {
    "cp437": b"\x01\x09\x0b\x0d\x0f\x11\x15\x18\x19\x1b",
    "cp850": b"\x02\x0a\x0e\x10\x12\x14\x16\x1a\x1d\x25\x37",
    "cp852": b"\x1f\x22\x23\x40\x64\x87",
    "cp857": b"\x6b\x88",
    "cp860": b"\x24",
    "cp861": b"\x67",
    "cp863": b"\x1c\x6c",
    "cp865": b"\x08\x17\x66",
    "cp866": b"\x26\x65",
    "cp737": b"\x6a\x86",
    "cp874": b"\x50\x7c",
    "cp932": b"\x13\x7b",
    "cp936": b"\x4d\x7a",
    "cp949": b"\x4e\x79",
    "cp950": b"\x4f\x78",
    "cp1250": b"\xc8",
    "cp1251": b"\xc9",
    "cp1253": b"\xcb",
    "cp1254": b"\xca",
    "cp1255": b"\x7d",
    "cp1256": b"\x7e",
    "cp1257": b"\xcc",
}


def decoded(features: list[Feature], parts: Mapping[str, bytes], notes: list[str]) -> list[Feature]:
    """Decode the keys and values of features that were read as Latin-1 from these files."""
    texts = dict.fromkeys(
        text
        for feature in features
        for item in feature.attributes.items()
        for text in item
        if isinstance(text, str) and not text.isascii()
    )
    if not texts:
        return features
    lines = "\n".join(text.replace("\n", " ") for text in texts).encode("latin-1")
    meant: dict[Any, str] = dict(zip(texts, _decode(lines, parts, notes).split("\n")))

    def mended(value: Any) -> Any:
        return meant.get(value, value) if isinstance(value, str) else value

    return [
        feature._replace(
            attributes={mended(key): mended(value) for key, value in feature.attributes.items()}
        )
        for feature in features
    ]


def _decode(data: bytes, parts: Mapping[str, bytes], notes: list[str]) -> str:
    """Heed the .cpg, then valid UTF-8, then the .dbf's header. Failing those, judge the text."""
    driver = parts[".dbf"][_LANGUAGE_DRIVER_AT]
    in_header = [encoding for encoding, drivers in _LANGUAGE_DRIVERS.items() if driver in drivers]
    for encoding in (_cpg_encoding(parts.get(".cpg", b"")), "utf-8", *in_header):
        with contextlib.suppress(LookupError, ValueError):
            return data.decode(encoding)
    return decoding.decode(data, notes)


def _cpg_encoding(cpg: bytes) -> str:
    """Return Python's name for what a .cpg says. "System" and the like name no encoding.

    >>> [_cpg_encoding(cpg) for cpg in (b"65001", b"ANSI 1251", b"88592", b"Big5")]
    ['cp65001', 'cp1251', 'iso8859-2', 'Big5']
    """
    text = cpg[:40].decode("utf-8-sig", "replace").strip()
    if part := re.fullmatch(r"(?i)(?:ISO)?[ _-]?(?:8859[ _-]?|2859)(\d\d?)", text):
        return f"iso8859-{part[1]}"
    if number := re.fullmatch(r"(?i)(?:ANSI|OEM|CP|Windows)?[ _-]?(\d+)", text):
        return f"cp{number[1]}"
    return "" if text.upper() in ("ANSI", "OEM") else text
