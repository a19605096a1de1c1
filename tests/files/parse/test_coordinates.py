import pytest

from planner.files.parse.coordinates import angle, halves


@pytest.mark.parametrize(
    "text",
    [
        "-4.554",
        "−4,554°",
        "(4.554)",
        "4.554 west",
        "W4.554",
        "4°33.24'W",
        "004°33'.24W",
        "4°33'14''.4 W",
        "4º 33′ 14,4″ Ouest",
        "4d33m14.4sW",
        "4 deg 33 min 14.4 sec W",
        "-4:33:14.4",
        "4W33.24",
        "00433.24W",
        "0043314.4W",
        "西経4度33分14.4秒",
    ],
)
def test_every_notation_of_an_angle(text):
    assert angle(text).degrees == pytest.approx(-4.554)


def test_an_s_for_seconds_is_not_south():
    assert angle("50d50m09.6s").degrees == pytest.approx(50.836)
    assert angle("50d50m09.6sS").degrees == pytest.approx(-50.836)


@pytest.mark.parametrize(
    "text", ["", "nan", "N", "4.5 30", "4 75", "-4 N", "N4S", "4.5.6", "2024-01-05 12", '4°30"']
)
def test_what_is_no_angle(text):
    assert angle(text) is None


@pytest.mark.parametrize(
    "text",
    [
        "50.5, -4.25",
        "50,5 -4,25",
        "(50.5; -4.25)",
        "50.5,-4.25,0",
        "N50 30.0 W004 15.0",
        "5030N00415W",
        "50°30'N / 4°15'W",
        "+5030-00415/",
        "SRID=4326;POINT Z (-4.25 50.5 0)",
        '{"type": "Point", "coordinates": [-4.25, 50.5]}',
        "lon=-4.25 lat=50.5",
        "geo:50.5,-4.25",
        "https://maps.example/place/@50.5,-4.25,12z",
    ],
)
def test_every_notation_of_a_position_in_one_cell(text):
    found = halves(text)
    assert (angle(found.first).degrees, angle(found.second).degrees) == (50.5, -4.25)


@pytest.mark.parametrize("text", ["43,297", "50N 4S", "50 30 4", "Bude"])
def test_what_is_no_position(text):
    assert halves(text) is None
