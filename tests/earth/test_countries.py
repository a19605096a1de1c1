import numpy as np
import pytest
import shapely

from planner.earth import countries
from planner.earth.sphere import WGS84
from planner.errors import InputError

# A cape with open sea beyond it: country, longitude, latitude, and the bearing out to sea.
CAPES = [
    ("South Africa", 20.00, -34.83, 180),  # Agulhas
    ("Portugal", -9.50, 38.78, 270),  # Roca
    ("Norway", 25.68, 71.18, 0),  # Knivskjellodden
    ("Sri Lanka", 80.59, 5.92, 180),  # Dondra
]


def country_at(lon, lat):
    return countries.countries_at(np.array([[lon, lat]]))[0]


@pytest.mark.parametrize(("country", "lon", "lat", "bearing"), CAPES)
def test_waters_end_twelve_miles_off_a_cape(country, lon, lat, bearing):
    def offshore(km):
        return WGS84.fwd(lon, lat, bearing, 1000 * km)[:2]

    assert country_at(*offshore(19)) == country
    assert country_at(*offshore(26)) == ""


def test_in_a_strait_the_nearer_coast_counts():
    assert country_at(-5.65, 35.97) == "Spain"
    assert country_at(-5.65, 35.88) == "Morocco"
    assert not countries.waters_of("Indonesia").contains(shapely.Point(103.9, 1.28))


@pytest.mark.parametrize("country", ["Fiji", "Russia", "United States"])
def test_waters_across_the_antimeridian_stay_on_their_side_of_the_world(country):
    waters = countries.waters_of(country)
    assert waters.is_valid
    assert (waters.bounds[0], waters.bounds[2]) == (-180, 180)
    assert not waters.intersects(shapely.LineString([(-20, -60), (-20, 80)]))


def test_longitudes_may_run_past_180():
    assert country_at(-179.9, -16.5) == country_at(180.1, -16.5) == "Fiji"
    (line, *_) = countries.borders_in(218, 62, 220, 64)  # Alaska and Yukon, at 141° W
    assert np.median(line[:, 0]) == pytest.approx(219, abs=12)


def test_a_country_with_no_coast_is_refused():
    assert "Switzerland" not in countries.country_names()
    with pytest.raises(InputError, match="“Switzerland” is not a country with a coast"):
        countries.waters_of("Switzerland")
