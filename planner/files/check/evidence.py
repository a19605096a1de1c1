"""What the world says about a position: is it at its namesake, in its country, near a coast?"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.earth import addresses, coast, gazetteer
from planner.earth.gazetteer import KM_PER_DEGREE, Place
from planner.earth.shore import MAX_INLAND_KM
from planner.files.check.site import Site

NEAR_TOWN_KM = 40
AT_NAMESAKE_KM = 100  # A cable may come ashore well outside the town that it is named for.
IN_COUNTRY_KM = 500  # from a known place: beyond its exclusive economic zone, with room to spare

# Where the sea is looked for: at the position, and on rings around it.
_RINGS_KM = np.linspace(0, MAX_INLAND_KM, 11)[:, None]
_SHORE_RINGS_KM = np.linspace(0, 10, 11)[:, None]
_BEARINGS = np.linspace(0, 2 * np.pi, 32, endpoint=False)


@dataclass(frozen=True)
class Evidence:
    """What is known of a site apart from its position. The methods try a position against it."""

    site: Site

    @cached_property
    def address(self) -> addresses.Address:
        return addresses.parse(self.site.name, self.site.region)

    @cached_property
    def namesakes(self) -> list[Place]:
        if gazetteer.is_code(self.address.name):
            return []
        return addresses.namesakes(self.address)

    @cached_property
    def country(self) -> frozenset[int]:
        """The stated country. A code at the end of a name is not one, since it may be a state's."""
        last = "".join(self.address.qualifiers[-1:])
        if not self.site.region and gazetteer.is_code(last):
            return frozenset()
        return gazetteer.countries_named(last)

    @property
    def is_inland(self) -> bool:
        lat, lon = self.site.lat, self.site.lon
        coastal = (place for place in self.namesakes if not place.inland)
        if any(place.km_to(lon, lat) <= NEAR_TOWN_KM for place in coastal):
            return False  # This is much the quicker test, and settles most sites.
        return far_inland(lat, lon)

    def at_namesake(self, lat: float, lon: float, within_km: float = AT_NAMESAKE_KM) -> bool:
        return self.km_to_namesake(lat, lon) <= within_km

    def km_to_namesake(self, lat: float, lon: float) -> float:
        return min((place.km_to(lon, lat) for place in self.namesakes), default=np.inf)

    def abroad(self, lat: float, lon: float) -> bool:
        """Return whether a position is far outside the stated country."""
        if not self.country:
            return False
        return gazetteer.km_to_regions(self.country, lon, lat) > IN_COUNTRY_KM


def by_coastal_town(lat: float, lon: float) -> bool:
    return gazetteer.has_place_within(NEAR_TOWN_KM, lon, lat)


def by_any_town(lat: float, lon: float) -> bool:
    return gazetteer.has_place_within(NEAR_TOWN_KM, lon, lat, inland_too=True)


def far_inland(lat: float, lon: float) -> bool:
    """Return whether a position is too far from the sea for a cable to land there."""
    if by_coastal_town(lat, lon):
        return False
    return not _sea_around(lat, lon, _RINGS_KM).any()


def on_a_shore(lat: float, lon: float) -> bool:
    """Return whether both sea and land are close by, as they seldom are for a misread position."""
    is_sea = _sea_around(lat, lon, _SHORE_RINGS_KM)
    return bool(is_sea.any() and not is_sea.all())


def _sea_around(lat: float, lon: float, rings_km: np.ndarray) -> np.ndarray:
    squeeze = max(np.cos(np.radians(lat)), 0.02)
    lats = lat + rings_km * np.cos(_BEARINGS) / KM_PER_DEGREE
    lons = lon + rings_km * np.sin(_BEARINGS) / KM_PER_DEGREE / squeeze
    return coast.is_ocean(lons, lats)
