"""A scene as a flat map in SVG, with its base picture inside it."""

import base64
import unicodedata
from html import escape

import numpy as np

from planner import units
from planner.earth import relief_image
from planner.results import palette
from planner.results.map_scene import Scene
from planner.results.palette import PENS, Pen

FONT = 13


class Sheet:
    """The frame and base picture that several maps of one area share."""

    def __init__(self, name: str, scenes: list[Scene], width: int, height: int) -> None:
        boxes = np.array([scene.box or (-30, -30, 30, 30) for scene in scenes])
        west, south, east, north = boxes[
            np.argmax(np.prod(boxes[:, 2:] - boxes[:, :2] + 1e-6, axis=1))
        ]
        lon, lat = (west + east) / 2, (south + north) / 2
        squeeze = max(np.cos(np.radians(lat)), 0.3)
        tall = max(1.25 * (north - south), 1.3 * (east - west) * squeeze * height / width, 0.05)
        wide, tall = min(tall * width / height / squeeze, 360), min(tall, 179.8)
        lat = np.clip(lat, tall / 2 - 89.9, 89.9 - tall / 2)
        self.box = lon - wide / 2, lat - tall / 2, lon + wide / 2, lat + tall / 2
        self.name, self.size, self.plan = name, np.array([width, height]), scenes[0].plan

    def definition(self) -> str:
        width, height = map(int, self.size)
        base = f'<rect id="{self.name}" width="{width}" height="{height}" fill="{palette.SEA}"/>'
        if self.plan.scenario.mapped:
            jpeg = base64.b64encode(
                relief_image.picture(self.box, 2 * width, 2 * height, self.plan.seabed)
            ).decode()
            base = f'<image id="{self.name}" width="{width}" height="{height}" href="data:image/jpeg;base64,{jpeg}"/>'
        return f'<svg width="0" height="0" style="position:absolute"><defs>{base}</defs></svg>'

    def draw(self, scene: Scene) -> str:
        parts = [f'<use href="#{self.name}"/>']
        for pen, area, _ in scene.areas:
            outline = " ".join(
                self._path(np.array(ring.coords)) + "Z" for ring in (area.exterior, *area.interiors)
            )
            fill = f'fill="{PENS[pen].colour}" fill-opacity=".25" fill-rule="evenodd"'
            parts.append(f'<path d="{outline}" {fill} {_ink(PENS[pen])}/>')
        for stroke in sorted(scene.strokes, key=lambda stroke: list(PENS).index(stroke.pen)):
            parts.append(
                f'<path d="{self._path(stroke.points)}" fill="none" {_ink(PENS[stroke.pen])}/>'
            )
        spots = np.array([self._pixels(point[None])[0] for point in scene.plan.points]).reshape(
            -1, 2
        )
        for number, (x, y) in enumerate(spots):
            fill = PENS[scene.marked.get(number, "chosen")].colour
            parts.append(
                f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4" fill="{fill}" stroke="{palette.SPACE}" stroke-width="1.5"/>'
            )
        parts += self._labels(scene.plan.names, spots)
        return f'<svg class="map" role="img" viewBox="0 0 {self.size[0]} {self.size[1]}">{"".join(parts)}</svg>'

    def _pixels(self, points: np.ndarray) -> np.ndarray:
        west, south, east, north = self.box
        turns = np.round((points[:, 0].mean() - (west + east) / 2) / 360)
        return (points - (west + 360 * turns, north)) / (east - west, south - north) * self.size

    def _path(self, points: np.ndarray) -> str:
        return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in self._pixels(points))

    def _labels(self, names: list[str], spots: np.ndarray) -> list[str]:
        """Put each name on the first side of its landing that is free, or leave it out."""
        taken, labels = np.hstack([spots - 4, spots + 4]), []
        for name, (x, y) in zip(names, spots):
            text = units.short(name, 26)
            wide = FONT * sum(
                1 if unicodedata.east_asian_width(letter) in "WF" else 0.58 for letter in text
            )
            for left, top in (
                (x + 8, y - 8),
                (x - 8 - wide, y - 8),
                (x - wide / 2, y - 23),
                (x - wide / 2, y + 7),
            ):
                box = np.array([left, top, left + wide, top + 16])
                overlaps = ((box[:2] < taken[:, 2:]) & (box[2:] > taken[:, :2])).all(axis=1).any()
                if not overlaps and (box[:2] > 0).all() and (box[2:] < self.size).all():
                    taken = np.vstack([taken, box])
                    labels.append(
                        f'<text x="{left + wide / 2:.0f}" y="{top + 12:.0f}">{escape(text)}</text>'
                    )
                    break
        return labels


def _ink(pen: Pen) -> str:
    dashes = f' stroke-dasharray="{pen.dash[0] * pen.width} {pen.dash[1] * pen.width}"' * bool(
        pen.dash[0]
    )
    return f'stroke="{pen.colour}" stroke-width="{pen.width}" stroke-linejoin="round"{dashes}'


def legend(scenes: list[Scene]) -> str:
    entries = {pen: label for scene in scenes for pen, label in scene.legend.items()}
    sample = f'<svg width="34" height="14" style="background:{palette.SEA}">{{}}<path d="M3,7H31" {{}}/></svg>'
    under = {"land": f'<path d="M3,7H31" {_ink(PENS["link"])}/>'}
    keys = (
        f"<span>{sample.format(under.get(pen, ''), _ink(PENS[pen]))} {escape(label)}</span>"
        for pen, label in entries.items()
    )
    return f'<p class="legend">{"".join(keys)}</p>'
