"""Text that is not Unicode. Short lists defeat statistical guesses, so the gazetteer decides."""

import re

import charset_normalizer

from planner.earth import gazetteer
from planner.errors import InputError

SAMPLE_BYTES = 300_000
SAMPLE_WORDS = 200

# Each in order of likelihood, which settles ties.
_LATIN = ["cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850"]
_OTHER_SCRIPTS = [
    "cp1251",
    "cp932",
    "gb18030",
    "big5",
    "cp949",
    "cp1253",
    "cp1256",
    "cp1255",
    "cp874",
]
_XML_DECLARATION = re.compile(
    rb"\s*<\?xml[^>]{0,60}encoding=[\"']((?:iso|windows|shift|gb|big|euc)[\w-]*)", re.I
)
# Latin text has an accent here and there. Other scripts have runs of high bytes.
_RUN_OF_HIGH_BYTES = re.compile(rb"[\x80-\xff]{3}|[\x80-\xff].[\x80-\xff].$")
_STRAY_BYTES_AS_CP1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}


def decode_legacy(data: bytes, notes: list[str]) -> str:
    """Decode by the code page that the file declares, or by the one that spells most places."""
    if text := _mostly_utf8(data):
        notes.append(
            "The text is UTF-8 apart from a few letters, which were read as cp1252. "
            "Check the names."
        )
        return text
    encodings = _ranked_code_pages(data[:SAMPLE_BYTES])
    if declared := _XML_DECLARATION.match(data):
        encodings.insert(0, declared[1].decode())
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        notes.append(
            f"The text is not UTF-8, and was read as {encoding}. "
            "If names look wrong, save it as UTF-8."
        )
        return text
    raise InputError("The file's text is in no known encoding. Save it again as UTF-8.")


def _mostly_utf8(data: bytes) -> str | None:
    """Return UTF-8 text into which a few cp1252 letters were pasted, if that is what this is."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text[:SAMPLE_BYTES]))
    sound = len(re.findall("[\x80-\ud7ff]", text[:SAMPLE_BYTES]))
    if sound < 2 * strays:
        return None
    return text.translate(_STRAY_BYTES_AS_CP1252)


def _ranked_code_pages(sample: bytes) -> list[str]:
    cells = dict.fromkeys(re.findall(rb"[^\t\r\n,;|\"<>]+", sample))
    words = [cell.strip() for cell in cells if not cell.isascii() and len(cell) < 80]
    words = words[:SAMPLE_WORDS]
    candidates = [*_LATIN, *_OTHER_SCRIPTS]
    if sum(bool(_RUN_OF_HIGH_BYTES.search(word)) for word in words) > len(words) / 2:
        likely = charset_normalizer.from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
        if likely:
            candidates.insert(0, likely.encoding)

    def sense(encoding: str) -> int:
        return sum(_sense_of(word.decode(encoding, "replace")) for word in words)

    return sorted(candidates, key=sense, reverse=True)


def _sense_of(word: str) -> int:
    """Score a decoded word: 2 for a place's exact spelling, 1 for an angle, or else 0."""
    places = gazetteer.named(word)
    # Matching ignores accents, so a Latin name counts only if its accents are right too.
    if places and (places[0].name == word or not gazetteer.fold(word).isascii()):
        return 2
    if re.search(r"\d°", word):
        return 1
    return 0
