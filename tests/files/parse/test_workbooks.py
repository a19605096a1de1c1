import datetime
import random

import pytest

from planner.errors import InputError
from tests.files.reading import landings
from tests.files.samples import HEADER, ROWS, excel, html, ods, xls

WRITERS = [xls, ods, html]


@pytest.mark.parametrize("write", WRITERS)
def test_old_and_open_workbooks_and_web_tables(write):
    assert landings(write([HEADER, *ROWS])) == ROWS


def test_cells_that_span_or_skip_columns_keep_their_places():
    page = """<table><tr><th rowspan=2>Name<th colspan=2>Position<tr><th>Lat<th>Lon
        <tr><td>Marseille<sup>[1]</sup><td>43.297<td>5.359</table>"""
    assert landings(page) == ROWS[:1]
    workbook = """<?xml version="1.0"?><Workbook><Worksheet ss:Name="Sites"><Table>
        <Row><Cell>Name</Cell><Cell>Note</Cell><Cell>Lat</Cell><Cell>Lon</Cell></Row>
        <Row><Cell>Marseille</Cell><Cell ss:Index="3">43.297</Cell><Cell>5.359</Cell></Row>
        </Table></Worksheet></Workbook>"""
    assert landings(workbook) == ROWS[:1]


def test_formats_that_show_a_sign_as_a_letter_or_an_angle_as_a_time():
    lat = (datetime.timedelta(hours=36, minutes=42, seconds=36), '[h]"°"mm"\'"ss"N"')
    lon = (-4.42, '0.00"E";0.00"W"')
    assert landings(excel(Sites=[HEADER, ["Málaga", lat, lon]])) == ROWS[1:2]


def test_a_small_workbook_that_repeats_its_cells_is_held_to_the_size_limit():
    with pytest.raises(InputError, match=r"cells|too large"):
        landings(ods([[1]], repeats=2100))


@pytest.mark.parametrize("write", WRITERS)
def test_a_damaged_workbook_gives_landings_or_one_message(write):
    sound = write([HEADER, *ROWS])
    filled = [at for at, byte in enumerate(sound) if byte not in (0, 255)]
    chance = random.Random(0)
    for _ in range(15):
        at = chance.choice(filled)
        damaged = sound[:at] + chance.randbytes(2) + sound[at + 2 :]
        try:
            assert 0 < len(landings(damaged)) <= len(ROWS) + 1
        except InputError as error:
            assert 10 < len(str(error)) < 1000
