"""Studies at sea that route quickly, and an independent look at how close their cables lie."""

import numpy as np
import shapely

from planner.earth.sphere import WGS84
from planner.scenario.model import checked

EVERYONE = {"after_cut": True}


def box(west, south, east, north, name="Canyon", **effects):
    geometry = shapely.geometry.mapping(shapely.box(west, south, east, north))
    return {"name": name, "geometry": geometry, **(effects or {"hazard": True})}


def study(*places, **keys):
    landings = [{"name": name, "lon": lon, "lat": lat} for name, lon, lat in places]
    return checked({"landings": landings, "limits": [EVERYONE], **keys})


# Platforms in the open Atlantic, where a route is a great circle. A degree is about 111 km.
WEST, MIDDLE, EAST = ("West", -30, 0), ("Middle", -28, 0), ("East", -26, 0)


def nearest_km(cable, other, design, clear_km=27):
    """Return how near two cables come, clear of every landing, by exact geodesics."""

    def km(these, those):
        a, b = np.repeat(these, len(those), axis=0), np.tile(those, (len(these), 1))
        return WGS84.inv(*a.T.copy(), *b.T.copy())[2].reshape(len(these), len(those)) / 1000

    landings = np.array([node.position for node in design.nodes if node.is_landing])
    lines = [each.route.line(2)[0] for each in (cable, other)]
    return km(*(line[km(line, landings).min(axis=1) > clear_km] for line in lines)).min()


def enters(cable, zone):
    return shapely.geometry.shape(zone["geometry"]).intersects(
        shapely.LineString(cable.route.line(1)[0])
    )
