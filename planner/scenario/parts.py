"""The checked values that a scenario is made of: names, numbers and positions."""

import unicodedata
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

MAX_NAME = 200
MAX_PROSE = 4000
_NOT_IN_XML = "\ufffe\uffff"


def _tidy(name: str) -> str:
    name = unicodedata.normalize("NFC", name.strip())
    if not name:
        raise ValueError("a name is empty. Give it one")
    for letter in name:
        if unicodedata.category(letter) in ("Cc", "Cs") or letter in _NOT_IN_XML:
            raise ValueError("a name holds a line break or a control character. Remove it")
    return name


def _tidy_lines(text: str) -> str:
    lines = (line.replace("\t", " ").strip() for line in text.strip().splitlines())
    return "\n".join(line and _tidy(line) for line in lines)


def _within_180(lon: float) -> float:
    """Accept longitudes that run from 0 to 360, as many grids and lists have them."""
    return lon - 360 if lon > 180 else lon


def number(**bounds: Any) -> Any:
    """Return a field for a finite number. Text that looks like a number is refused."""
    return Field(strict=True, allow_inf_nan=False, **bounds)


Name = Annotated[str, Field(strict=True, max_length=MAX_NAME), AfterValidator(_tidy)]
Paragraphs = Annotated[str, Field(strict=True, max_length=MAX_PROSE), AfterValidator(_tidy_lines)]
Latitude = Annotated[float, number(ge=-90, le=90)]
Longitude = Annotated[float, number(ge=-180, le=360), AfterValidator(_within_180)]
Factor = Annotated[float, number(ge=1, le=1000)]
Switch = Annotated[bool, Field(strict=True)]


class Part(BaseModel):
    """Immutable, and strict about its keys, so that a misspelt one is never lost."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class LatLon(Part):
    lat: Latitude
    lon: Longitude
