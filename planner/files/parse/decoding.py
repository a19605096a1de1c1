"""The one place where a user's bytes become text, JSON or the members of an archive.

Every size limit that is common to all files is applied here, before any work that grows with it.
"""

import codecs
import io
import json
import re
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from planner.errors import InputError, quoted
from planner.files.parse.code_pages import decode_legacy

MAX_FILE_MB = 64
MAX_UNPACKED_MB = 100
MAX_NESTING = 40
MAX_VALUES = 4_000_000  # in a JSON file, or cells in a table

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_JSON_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.S)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return within_size(file.read(MAX_FILE_MB * 10**6 + 1))
    except OSError as error:
        raise InputError(
            f"{quoted(path, 200)} cannot be read: {error.strerror}. Check the file's name."
        ) from None


def within_size(data: bytes) -> bytes:
    if len(data) > MAX_FILE_MB * 10**6:
        raise InputError(
            f"The file is larger than {MAX_FILE_MB} MB. Keep only the part that you need."
        )
    return data


def decode(data: bytes, notes: list[str]) -> str:
    """Return a file's text. If its encoding had to be guessed, a note says so."""
    encoding = _unicode_encoding(within_size(data))
    try:
        text = data.decode(encoding)
    except UnicodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(
                "The file's text is damaged or cut short. Save it again as UTF-8."
            ) from None
        text = decode_legacy(data.removeprefix(codecs.BOM_UTF8), notes)
    text = _unwrapped(text)
    if "\x00" in text:
        raise InputError("The file is not text, or is damaged. Save it again as UTF-8 text.")
    if not text.strip():
        raise InputError("The file is empty. Choose another.")
    return text


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 with no mark shows by its zeros: every second byte of Latin text.
    head = data[:4000]
    if head.count(0) <= len(head) / 5:
        return "utf-8"
    if head[1::2].count(0) > head[::2].count(0):
        return "utf-16-le"
    return "utf-16-be"


def _unwrapped(text: str) -> str:
    """Take off repeated marks, DOS padding, and the fence round text copied from a chat or wiki."""
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if fence := re.match(r"\s*```\w*", text):
        return text[fence.end() :].rstrip().removesuffix("```")
    return text


def parse_json(text: str, finite_only: bool = True) -> Any:
    """Parse JSON. A caller that can say where a NaN or Infinity stands may let them through."""
    _check_json_size(text)
    try:
        return json.loads(
            text,
            parse_constant=_refuse_constant if finite_only else float,
            object_pairs_hook=_object_without_repeats,
        )
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").lower()
        raise InputError(
            f"The file is not valid JSON: {cause} at line {error.lineno}, column {error.colno}. "
            "Correct it there, or save it again."
        ) from None
    except ValueError:
        raise InputError("The JSON holds a number with thousands of digits. Correct it.") from None


def _check_json_size(text: str) -> None:
    """Count values and levels from the punctuation, since the parser has no limits of its own."""
    skeleton = _JSON_STRING.sub("", text)
    if sum(skeleton.count(mark) for mark in ",[{") > MAX_VALUES:
        raise InputError(
            f"The JSON holds more than {MAX_VALUES:,} values. Keep only the part that you need."
        )
    brackets = np.frombuffer(re.sub(r"[^\[\]{}]+", "", skeleton).encode(), np.uint8)
    steps = np.where(np.isin(brackets, tuple(b"[{")), 1, -1)
    if np.cumsum(steps, dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise InputError(f"The JSON is nested more than {MAX_NESTING} levels deep. Flatten it.")


def _refuse_constant(word: str) -> NoReturn:
    raise InputError(
        f"The JSON holds {word}, which is not a finite number. Give a number, or leave the key out."
    )


def _object_without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        [(repeated, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"The JSON gives {quoted(repeated)} twice in one object. Keep one.")
    return result


def open_archive(source: bytes | Path, most_mb: int = MAX_UNPACKED_MB) -> zipfile.ZipFile:
    """Open a zip archive.

    The sizes that it states can be trusted: Python reads no more of a member than its stated size.
    """
    file = source if isinstance(source, Path) else io.BytesIO(within_size(source))
    try:
        archive = zipfile.ZipFile(file)
    except Exception:
        raise InputError("The file is a damaged archive or workbook. Save it again.") from None
    members = archive.infolist()
    if sum(member.file_size for member in members) > most_mb * 10**6:
        raise InputError(
            f"The file unpacks to more than {most_mb} MB. Keep only the part that you need."
        )
    # Python unpacks the other methods, bzip2 and LZMA, without bounding their output.
    usual = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if any(member.compress_type not in usual for member in members):
        raise InputError(
            "The archive is packed in an unusual way. Unpack it, and use the file inside."
        )
    return archive


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    try:
        with archive.open(name) as member:
            return member.read(archive.getinfo(name).file_size + 1)
    except Exception:
        raise InputError(
            "The archive is damaged or has a password. Save it again without one."
        ) from None
