"""Places where several cables have failed at once, as ready-made hazard zones.

The events and their years are published. The outlines are rough, model-drawn sketches of where
they happened, and no survey of where the next may.
"""

from planner.scenario.entries import Zone

ROUGH = "The outlines are rough, and the years are those in which several cables failed there."

# Corners are longitude, then latitude.
_OUTLINES = {
    "Luzon Strait (2006)": (
        (119.2, 19.0), (120.9, 18.5), (122.3, 18.4), (122.3, 21.9), (120.8, 22.0), (120.3, 22.3),
        (119.2, 22.3),
    ),
    "Off Alexandria (2008)": ((29.4, 31.15), (30.2, 31.4), (30.2, 31.8), (29.4, 31.6)),
    "Sicily to Tunisia (2008)": ((10.9, 37.0), (11.0, 36.6), (13.1, 37.55), (12.5, 37.95)),
    "Off Ibaraki (2011)": ((140.95, 35.8), (142.8, 35.8), (143.2, 37.2), (141.1, 37.2)),
    "Congo Canyon (2020, 2023)": (
        (12.25, -5.75), (10.5, -5.4), (6.0, -5.5), (6.0, -7.2), (10.5, -6.3), (12.25, -6.2),
    ),
    "Hunga volcano (2022)": (
        (-176.2, -20.0), (-176.2, -21.0), (-175.0, -21.0), (-174.5, -21.2), (-174.5, -20.0),
    ),
    "Gulf of Finland (2023, 2024)": (
        (22.5, 59.25), (24.5, 59.62), (26.5, 59.7), (26.5, 60.1), (24.5, 59.95), (22.5, 59.65),
    ),
    "Canyon off Abidjan (2024)": ((-4.3, 5.1), (-4.3, 4.2), (-3.4, 4.2), (-3.7, 5.1)),
    "Southern Red Sea (2024, 2025)": (
        (43.0, 12.5), (43.55, 12.8), (42.9, 15.2), (42.3, 17.0), (39.0, 17.0), (40.0, 15.0),
    ),
}  # fmt: skip

KNOWN_HAZARDS = tuple(
    Zone.model_validate(
        {
            "name": name,
            "hazard": True,
            "geometry": {"type": "Polygon", "coordinates": [[*corners, corners[0]]]},
        }
    )
    for name, corners in _OUTLINES.items()
)
