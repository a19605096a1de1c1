"""The one place where a user's bytes become text, JSON or the members of an archive, within stated limits."""

import codecs
import io
import json
import re
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any, NoReturn

import charset_normalizer
import numpy as np

from planner.earth import gazetteer
from planner.errors import InputError, quoted
from planner.files.parse.questions import Ambiguous, Dialogue  # noqa: F401

MAX_FILE_MB = 64
MAX_UNPACKED_MB = 100
MAX_NESTING = 40
MAX_VALUES = 4_000_000  # in a JSON file, or cells in a table

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHER_SCRIPTS = (
    "cp1251",
    "cp932",
    "gb18030",
    "big5",
    "cp949",
    "cp1253",
    "cp1256",
    "cp1255",
    "cp874",
)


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
    encoding = next(
        (name for mark, name in _MARKS.items() if within_size(data).startswith(mark)), None
    )
    head = data[:4000]
    if encoding is None and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding not in (None, "utf-8-sig"):
            raise InputError(
                "The file's text is damaged or cut short. Save it again as UTF-8."
            ) from None
        text = _decode_legacy(data.removeprefix(codecs.BOM_UTF8), notes)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if fenced := re.match(r"\s*```\w*", text):  # as copied from a chat or a wiki
        text = text[fenced.end() :].rstrip().removesuffix("```")
    if "\x00" in text:
        raise InputError("The file is not text, or is damaged. Save it again as UTF-8 text.")
    if not text.strip():
        raise InputError("The file is empty. Choose another.")
    return text


def _decode_legacy(data: bytes, notes: list[str]) -> str:
    """Decode by the code page that the file declares, or else by the one that spells the most known places."""
    mixed = data.decode("utf-8", "surrogateescape")
    strays, sound = (
        len(re.findall(letters, mixed[:300_000]))
        for letters in ("[\udc80-\udcff]", "[\x80-\ud7ff]")
    )
    if sound >= 2 * strays:
        notes.append(
            "The text is UTF-8 apart from a few letters, which were read as cp1252. Check the names."
        )
        return mixed.translate(
            {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        )
    declared = re.match(
        rb"\s*<\?xml[^>]{0,60}encoding=[\"']((?:iso|windows|shift|gb|big|euc)[\w-]*)", data, re.I
    )
    words = list(dict.fromkeys(re.findall(rb"[^\t\r\n,;|\"<>]+", data[:300_000])))
    words = [word.strip() for word in words if not word.isascii() and len(word) < 80][:200]
    foreign = (
        sum(bool(re.search(rb"[\x80-\xff]{3}|[\x80-\xff].[\x80-\xff].$", word)) for word in words)
        > len(words) / 2
    )
    likely = (
        charset_normalizer.from_bytes(data[:300_000], cp_isolation=[*_OTHER_SCRIPTS]).best()
        if foreign
        else None
    )

    def known(encoding: str) -> float:
        names = [word.decode(encoding, "replace") for word in words]
        return sum(
            2
            if found and (found[0].name == name or not gazetteer.fold(name).isascii())
            else bool(re.search(r"\d°", name))
            for name, found in zip(names, map(gazetteer.named, names))
        )

    ranked = sorted(
        [*([likely.encoding] if likely else []), *_LATIN, *_OTHER_SCRIPTS], key=known, reverse=True
    )
    for encoding in [*([declared[1].decode()] if declared else []), *ranked]:
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        notes.append(
            f"The text is not UTF-8, and was read as {encoding}. If names look wrong, save it as UTF-8."
        )
        return text
    raise InputError("The file's text is in no known encoding. Save it again as UTF-8.")


def parse_json(text: str) -> Any:
    bare = re.sub(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', "", text, flags=re.S)
    if bare.count(",") + bare.count("[") + bare.count("{") > MAX_VALUES:
        raise InputError(
            f"The JSON holds more than {MAX_VALUES:,} values. Keep only the part that you need."
        )
    brackets = np.frombuffer(re.sub(r"[^\[\]{}]+", "", bare).encode(), np.uint8)
    if (
        np.cumsum(np.where(np.isin(brackets, tuple(b"[{")), 1, -1), dtype=np.int32).max(initial=0)
        > MAX_NESTING
    ):
        raise InputError(f"The JSON is nested more than {MAX_NESTING} levels deep. Flatten it.")
    try:
        return json.loads(text, parse_constant=_not_finite, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = (
            f"{error.msg.removesuffix(' at').lower()} at line {error.lineno}, column {error.colno}"
        )
        raise InputError(
            f"The file is not valid JSON: {cause}. Correct it there, or save it again."
        ) from None
    except ValueError:
        raise InputError("The JSON holds a number with thousands of digits. Correct it.") from None


def _not_finite(word: str) -> NoReturn:
    raise InputError(
        f"The JSON holds {word}, which is not a finite number. Give a number, or leave the key out."
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"The JSON gives {quoted(key)} twice in one object. Keep one.")
    return result


def open_archive(source: bytes | Path, most_mb: int = MAX_UNPACKED_MB) -> zipfile.ZipFile:
    """Open a zip archive. Python reads no more of a member than the size that the archive states for it."""
    try:
        archive = zipfile.ZipFile(
            source if isinstance(source, Path) else io.BytesIO(within_size(source))
        )
    except Exception:
        raise InputError("The file is a damaged archive or workbook. Save it again.") from None
    if sum(member.file_size for member in archive.infolist()) > most_mb * 10**6:
        raise InputError(
            f"The file unpacks to more than {most_mb} MB. Keep only the part that you need."
        )
    if any(
        member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        for member in archive.infolist()
    ):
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
