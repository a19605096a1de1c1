import pytest

from planner.errors import InputError
from tests.files.reading import answered, landings


def whole_degrees(found):
    return [(round(lat), round(lon)) for _, lat, lon in found]


@pytest.mark.parametrize(
    "text",
    [
        'city,country\n"Portland, ME",U.S.A.\nNewcastle,GB\n',
        "Portland, ME, United States\nNewcastle, United Kingdom\n",
        "Landing point\nPortland, Maine\nNewcastle, England\n",
        "lp_id,lp_name,lp_state,lp_country\na,Portland,ME,US\nb,Newcastle,,UK\n",
        "Name\tWhere\nPortland\tMaine\nNewcastle\tEngland\n",
        "1. Portland (Maine)\n2. Newcastle (England)\n",
        "Portland ME\nNewcastle (UK)\n",
    ],
)
def test_a_state_or_country_is_heeded_wherever_it_stands(text):
    assert whole_degrees(landings(text)) == [(44, -70), (55, -2)]


def test_a_town_whose_name_is_also_a_heading():
    assert len(landings("Seward, AK\nNome, AK\nKodiak, AK\n")) == 3


def test_a_small_country_stands_for_its_capital():
    assert whole_degrees(landings("Marseille\nMalta\nGuam\n")) == [(43, 5), (36, 15), (13, 145)]


@pytest.mark.parametrize(
    ("text", "answer", "last"),
    [
        ("Tripoli", "Lebanon", (34, 36)),
        ("Madrid", "inland", (40, -4)),
        ("Crete", "Chani", (36, 24)),
        ("Marseille, Frnace", "France", (43, 5)),
        ("Aberdeen, UK\nDundee\nPerth", "United Kingdom", (56, -3)),
        ("Marseille\nGenoa\nBombay", "Mumbai", (19, 73)),
        ("Singapore\nJakarta\nPorthcurno", "Leave it out", (-6, 107)),
    ],
)
def test_a_name_that_could_mean_another_place_is_asked_about(text, answer, last):
    assert whole_degrees(answered(landings, text, answer))[-1] == last


def test_one_answer_can_settle_every_doubtful_name():
    text = "Tripoli\nValencia\nMarseille\n"
    assert len(answered(landings, text, "Take the first choice")) == 3
    assert len(answered(landings, text, "Leave out every")) == 1


def test_a_namesake_outside_the_stated_state_is_never_taken():
    with pytest.raises(InputError, match="no coastal place"):
        landings("name,state,country\nVirginia Beach,AK,United States\n")


@pytest.mark.parametrize("name", ["???", "]", "TBD", "n/a", "Unknown 2", "EU", "Bude?"])
def test_a_placeholder_is_never_taken_for_a_town_unasked(name):
    with pytest.raises(InputError, match="Row 3"):
        landings(f"name,lat,lon\nSines,37.95,-8.87\n{name},,\n")
