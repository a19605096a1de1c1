"""Random landings in random notations and layouts come back as they were, or as a question."""

import csv
import io
from typing import NamedTuple

from hypothesis import event, example, given, settings
from hypothesis import strategies as st

from planner.files.parse.questions import Ambiguous
from tests.files.reading import landings

NAMES = ["Site 1", "Pier 47", "BMH North", "Quay, east", "Alfa A", "Île d'Or", "KP 12", "Z-9"]
# Angles are whole tenths of a minute, which every notation below can write exactly.
TENTHS_PER_DEGREE = 600


class Parts(NamedTuple):
    value: float
    size: float
    sign: str
    letter: str
    word: str
    degrees: int
    padded: str  # the degrees, with the leading zeros of their axis
    minutes: float
    whole_minutes: int
    tenth: int  # of a minute
    seconds: int


def parts_of(tenths, words, digits):
    degrees, rest = divmod(abs(tenths), TENTHS_PER_DEGREE)
    word = words[tenths < 0]
    return Parts(
        value=tenths / TENTHS_PER_DEGREE,
        size=abs(tenths) / TENTHS_PER_DEGREE,
        sign="-" if tenths < 0 else "",
        letter=word[0],
        word=word,
        degrees=degrees,
        padded=str(degrees).zfill(digits),
        minutes=rest / 10,
        whole_minutes=rest // 10,
        tenth=rest % 10,
        seconds=rest % 10 * 6,
    )


IN_ONE_CELL = [
    "{value:.7f}",
    "{value:.7f}°",
    "{size:.7f} {letter}",
    "{letter}{size:.7f}",
    "{size:.7f}° {word}",
    "{degrees}°{minutes}'{letter}",
    "{sign}{degrees}° {minutes}′",
    "{padded}°{whole_minutes:02}'.{tenth}{letter}",
    "{degrees} {minutes} {letter}",
    "{letter}{padded} {minutes}",
    "{degrees} {whole_minutes:02} {seconds:02} {letter}",
    "{sign}{degrees}:{whole_minutes}:{seconds}",
    "{degrees}-{whole_minutes:02}-{seconds:02}{letter}",
    "{degrees}°{whole_minutes}'{seconds}\" {letter}",
    "{degrees}d{whole_minutes}m{seconds}s{letter}",
    "{padded}{minutes:04.1f}{letter}",
    "{padded}{whole_minutes:02}{seconds:02}{letter}",
]
# Each is the forms of several cells, and the headings of all but the first.
IN_SEVERAL_CELLS = [
    (["{size:.7f}", "{letter}"], ["Hem"]),
    (["{degrees}", "{minutes}", "{letter}"], ["Min", "Hem"]),
    (["{degrees}", "{minutes}", "{letter}"], ["", ""]),
    (["{sign}{degrees}", "{minutes}"], ["Min"]),
    (["{degrees}", "{whole_minutes}", "{seconds}", "{word}"], ["M", "S", "Dir"]),
]
HEADINGS = [("lat", "lon"), ("Latitude", "Longitude"), ("Breite", "Länge"), ("LAT_DD", "LONG_DD")]


@st.composite
def files(draw):
    """Return a file's text and the places in it."""
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True))
    lats = st.integers(-75 * TENTHS_PER_DEGREE, 75 * TENTHS_PER_DEGREE)
    lons = st.integers(-179 * TENTHS_PER_DEGREE, 179 * TENTHS_PER_DEGREE)
    places = [
        (
            name,
            parts_of(draw(lats), ("North", "South"), 2),
            parts_of(draw(lons), ("East", "West"), 3),
        )
        for name in names
    ]
    layout = draw(st.sampled_from(["two cells", "several cells", "one cell", "plain text"]))
    has_header = layout != "plain text" and draw(st.booleans())
    # With no header, only the custom of latitude first tells the order.
    order = -1 if has_header and layout != "one cell" and draw(st.booleans()) else 1
    forms = [draw(st.sampled_from(IN_ONE_CELL))]
    pieces = []
    if layout == "several cells":
        forms, pieces = draw(st.sampled_from(IN_SEVERAL_CELLS))
    headings = [
        each for axis in draw(st.sampled_from(HEADINGS))[::order] for each in (axis, *pieces)
    ]
    delimiter = draw(st.sampled_from(",;\t|"))
    point = draw(st.sampled_from(".,")) if layout != "one cell" else "."
    between = draw(st.sampled_from([" ", ", ", " / ", "; "]))
    is_mixed = layout == "two cells" and draw(st.booleans())

    rows = []
    for name, *position in places:
        if is_mixed:
            forms = [draw(st.sampled_from(IN_ONE_CELL))]
        cells = [form.format(**parts._asdict()) for parts in position[::order] for form in forms]
        cells = [cell.replace(".", point) for cell in cells]
        rows.append([name, between.join(cells)] if layout == "one cell" else [name, *cells])
    expected = [(name, round(lat.value, 5), round(lon.value, 5)) for name, lat, lon in places]
    if layout == "plain text":
        return "\n".join(" ".join(row) for row in rows), expected
    if has_header:
        rows.insert(0, ["Name", "Position"] if layout == "one cell" else ["Name", *headings])
    if draw(st.booleans()):
        rows = [[*row[1:], row[0]] for row in rows]
    if has_header and draw(st.booleans()):
        rows.insert(0, ["Landing sites"])
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue(), expected


@settings(max_examples=250)
@given(files())
@example(("40°30',0S|003°48',6W|Z-9", [("Z-9", -40.5, -3.81)]))
@example(("Pier 47 0030,0N 00130,0W", [("Pier 47", 0.5, -1.5)]))
@example(("Site 1,0°30'N 1°30'W", [("Site 1", 0.5, -1.5)]))
@example(('Position,Name\n2 3.0 S / 0 15.0 E,"Quay, east"', [("Quay, east", -2.05, 0.25)]))
def test_the_same_places_or_a_question_and_never_other_places(file):
    text, expected = file
    try:
        found = landings(text)
    except Ambiguous as doubt:
        event(f"asked about {doubt.key.split()[0]}")
    else:
        assert found == expected
