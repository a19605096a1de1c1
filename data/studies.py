"""The example scenarios. Their limits and existing cables are made up, apart from the paper's."""

from typing import Any

from planner.earth import gazetteer
from planner.files.scenarios import write_scenario
from planner.paths import DATA
from planner.scenario.model import checked
from planner.scenario.new_study import UNIT_COST_USD, new_study

PAPER_CITIES = {
    "Barcelona": (41.386, 2.190),
    "Marseille": (43.297, 5.359),
    "Alghero": (40.557, 8.312),
    "Annaba": (36.928, 7.760),
    "Algiers": (36.761, 3.074),
    "Palma": (39.576, 2.632),
}
# Table I, "FMM, length only": from each city to those after it.
PAPER_KM = (
    (303.96, 433.62, 623.64, 653.64, 219.51),
    (373.53, 727.92, 715.15, 395.64),
    (375.27, 482.06, 309.71),
    (245.53, 412.89),
    (337.60,),
)
# Each landing is a name in the gazetteer, then its country's code.
MEDITERRANEAN = (
    "Barcelona ES, Marseille FR, Genoa IT, Civitavecchia IT, Palermo IT, Cagliari IT, "
    "Bizerte TN, Algiers DZ, Valencia ES, Palma ES"
)
PACIFIC = (
    "Tokyo JP, Busan KR, Keelung TW, Hong Kong HK, Hagåtña GU, Sydney AU, Auckland NZ, Suva FJ, "
    "Honolulu US, Los Angeles US, San Francisco US, Seattle US"
)
CARIBBEAN = (
    "Miami US, Cancún MX, Puerto Cortés HN, Colón PA, Cartagena CO, Willemstad CW, San Juan PR, "
    "Santo Domingo DO, Kingston JM, George Town KY"
)
EUROPE_TO_ASIA = (
    "Ostend BE, Bude GB, Brest FR, Bilbao ES, Sines PT, Tangier MA, Barcelona ES, Marseille FR, "
    "Genoa IT, Algiers DZ, Palermo IT, Chania GR, Marmaris TR, Limassol CY, Alexandria EG, "
    "Suez EG, Jeddah SA, Djibouti DJ, Salalah OM, Muscat OM, Fujairah AE, Karachi PK, Mumbai IN, "
    "Kochi IN, Colombo LK, Chennai IN, Satun TH, George Town MY, Singapore SG, Jakarta ID, "
    "Vung Tau VN, Da Nang VN, Batangas PH, Hong Kong HK, Keelung TW, Shanghai CN, Naha JP, "
    "Busan KR, Tokyo JP"
)
NORTHERN_ISLANDS = (
    "Aberdeen GB, Bergen NO, Kirkwall GB, Lerwick GB, Stornoway GB, Tórshavn FO, Höfn IS"
)
NORTHERN_GATEWAYS = ("Aberdeen", "Bergen")


def _landings(listed: str) -> list[dict[str, Any]]:
    named = [entry.rsplit(" ", 1) for entry in listed.split(", ")]
    found = [(name, gazetteer.named(name, country)[0]) for name, country in named]
    return [{"name": name, "lat": place.lat, "lon": place.lon} for name, place in found]


def _limit(a: str, b: str, **bounds: float) -> dict[str, Any]:
    return {"a": a, "b": b, **bounds}


def studies() -> dict[str, dict[str, Any]]:
    names = list(PAPER_CITIES)
    cities = [{"name": name, "lat": lat, "lon": lon} for name, (lat, lon) in PAPER_CITIES.items()]
    links = [
        {"a": names[first], "b": b, "length_km": length_km}
        for first, row in enumerate(PAPER_KM)
        for b, length_km in zip(names[first + 1 :], row)
    ]
    like_built = dict(new_study())
    table = {"routing": "table", "landings": cities, "links": links}
    return {
        "1-mediterranean": {
            **like_built,
            "name": "Western Mediterranean",
            "landings": _landings(MEDITERRANEAN),
            "limits": [
                _limit("Barcelona", "Palermo", max_km=1400),
                _limit("Marseille", "Algiers", max_km=1000),
                _limit("Genoa", "Bizerte", max_hops=3),
            ],
        },
        "2-paper-table-1100": {
            "name": "The paper’s table: 1,100 km, 3 hops",
            "limits": [_limit("Marseille", "Annaba", max_km=1100, max_hops=3)],
            **table,
        },
        "3-paper-table-800": {
            "name": "The paper’s table: 800 km, 2 hops",
            "limits": [_limit("Marseille", "Annaba", max_km=800, max_hops=2)],
            **table,
        },
        "4-paper-seabed": {
            "name": "The paper’s cities on the real seabed",
            "landings": cities,
            "limits": [_limit("Marseille", "Annaba", max_km=800, max_hops=2)],
        },
        "5-pacific": {
            **like_built,
            "name": "Across the Pacific",
            "landings": _landings(PACIFIC),
            "limits": [
                _limit("Tokyo", "Los Angeles", max_ms=105),
                _limit("Sydney", "Honolulu", max_ms=100),
            ],
        },
        "6-europe-to-east-asia": {
            **like_built,
            "name": "Europe to East Asia",
            "landings": _landings(EUROPE_TO_ASIA),
            "limits": [
                _limit("Marseille", "Singapore", max_ms=130),
                _limit("Singapore", "Tokyo", max_ms=62),
                _limit("Djibouti", "Mumbai", max_hops=3),
                _limit("Bude", "Sines", max_stretch=1.2),
            ],
        },
        "7-caribbean": {
            **like_built,
            "name": "The Caribbean, with branching units",
            "landings": _landings(CARIBBEAN),
            "limits": [
                _limit("Miami", "Cartagena", max_ms=26),
                _limit("San Juan", "Colón", max_ms=23),
                _limit("Miami", "Puerto Cortés", max_ms=18),
            ],
            "branching_units": {"cost_usd": UNIT_COST_USD},
        },
        "8-northern-islands": {
            **like_built,
            "name": "Northern islands: one cut, on made-up cables",
            "landings": [
                landing | {"gateway": landing["name"] in NORTHERN_GATEWAYS}
                for landing in _landings(NORTHERN_ISLANDS)
            ],
            "existing": [
                {"a": "Aberdeen", "b": "Kirkwall"},
                {"a": "Kirkwall", "b": "Lerwick"},
                {"a": "Tórshavn", "b": "Lerwick"},
                {"a": "Lerwick", "b": "Bergen", "cost_usd": 4_000_000},
            ],
            "limits": [{"after_cut": True}],
        },
    }


def write_all() -> None:
    (DATA / "examples").mkdir(exist_ok=True)
    for name, study in studies().items():
        (DATA / "examples" / f"{name}.json").write_bytes(write_scenario(checked(study)))
