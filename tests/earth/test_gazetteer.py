import random

import pytest

from planner.earth import addresses, gazetteer
from planner.earth.place_index import PlaceKind, key_of, place_index


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("marse", "Marseille, France"),
        ("Boca Raton, FL, United States", "Boca Raton, FL, United States"),
        ("Portland, Maine", "Portland, ME, United States"),
        ("portland me", "Portland, ME, United States"),
        ("Valencia, Sp", "Valencia, Spain"),
        ("Fujairah, U.A.E.", "Fujairah, United Arab Emirates"),
        ("San Juan, PR, United States", "San Juan, Puerto Rico"),
        ("Busan, Korea, Republic of", "Busan, South Korea"),
        ("St Petersburg, Russia", "Saint Petersburg, Russia"),
        ("Porthcurno", "Porthcurno, United Kingdom"),
        ("Baku", "Baku, Azerbaijan"),
        ("Chicago", "Chicago, IL, United States"),
        ("Tuas", "Tuas, Singapore"),
        ("Changi", "Changi Village, Singapore"),
        ("Zafarana", "Zaafarana, Egypt"),
        ("Guam", "Hagåtña, Guam"),
        ("Baler", "Baler, Philippines"),
        ("Chikura", "Chikura, Japan"),
        ("Toucheng", "Toucheng, Taiwan"),
    ],
)
def test_search(typed, label):
    assert gazetteer.search(typed)[0].label == label


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("Suva", "Suva, Fiji"),
        (" baler", "Baler, Philippines"),
        ("Valencia, Spain", "Valencia, Spain"),
        ("Valencia", None),  # There is a large one in Venezuela too.
        ("Wallis", None),
        ("Marseil", None),
        ("Mar", None),
        ("Madrid", None),
        ("Mexico", None),
        ("", None),
    ],
)
def test_only_a_whole_name_with_no_rival_is_clearly_meant(typed, label):
    place = gazetteer.clearly_meant(typed)
    assert (place and place.label) == label


def test_an_island_is_found_by_the_first_name_of_its_country():
    assert "Wallis and Futuna" in [place.country for place in gazetteer.search("Wallis")]


def test_coastal_places_of_any_size_are_found_by_their_full_names():
    index = place_index()
    for number in random.Random(1).sample(range(len(index.names)), 300):
        name, country = index.names[number], index.region_names[index.regions[number, 0]]
        if index.kinds[number] != PlaceKind.INLAND:
            assert key_of(name) in [
                key_of(each.name) for each in gazetteer.search(f"{name}, {country}", 5)
            ]


@pytest.mark.parametrize("typed", ["", ",", "Marseille, Peru", "zzzz"])
def test_a_search_that_finds_nothing(typed):
    assert gazetteer.search(typed) == []


@pytest.mark.parametrize(
    ("address", "lat", "lon"),
    [
        ("Jeddah, KSA", 21.5, 39.2),
        ("Sydney, Nova Scotia", 46.1, -60.2),
        ("Sydney, NSW, Australia", -33.9, 151.2),
        ("Bude, Cornwall, England", 50.8, -4.5),
        ("Palermo, Sicily", 38.1, 13.4),
        ("Port of Piraeus, Greece", 37.9, 23.6),
        ("Muanda, Congo, Dem. Rep.", -5.9, 12.4),
        ("Lisboa", 38.7, -9.1),
    ],
)
def test_an_address_that_leaves_no_doubt(address, lat, lon):
    match = addresses.look_up(address)
    assert match.sure
    assert match.places[0].km_to(lon, lat) < 20


def test_nearness_agrees_with_the_distance_to_the_nearest_town():
    _, away_km = gazetteer.nearest(-5.7, -15.0)  # north of Saint Helena
    assert gazetteer.has_place_within(away_km + 1, -5.7, -15.0)
    assert not gazetteer.has_place_within(away_km - 10, -5.7, -15.0)
