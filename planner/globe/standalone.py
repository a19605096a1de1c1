"""The globe without a server: one HTML page that holds all it needs, for a file or a notebook."""

import html
import re
import webbrowser
from pathlib import Path
from typing import Any

import pydeck

from planner.globe import backdrop, stage_data
from planner.globe.deck import NOTEBOOK_HEIGHT_PX
from planner.globe.stage_data import Panel, data_url
from planner.results import map_scene, palette
from planner.results.verdict import verdict
from planner.study.results import Results

WEB = Path(__file__).with_name("web")
DECK_GL = Path(pydeck.__file__).parent / "nbextension" / "static" / "index.js"

# With no server to shade another, the one patch must serve any window, and some turning.
PATCH_GROWTH = 1.5
FRAME_ROOM_PX = 170  # for the headline and the legend, in a notebook


class StandaloneDeck(pydeck.Deck):
    """The best design, as on Network.

    pydeck's own page calls other addresses and writes names into a script unescaped, so this
    deck shows itself in Landfall's page.
    """

    # pydeck sends a deck's attributes to deck.gl. Those in slots are left out.
    __slots__ = ("_surroundings",)

    def __init__(self, results: Results, style: palette.MapStyle = palette.DARK) -> None:
        scene = map_scene.network(results)
        view = backdrop.likely_view(scene.plan, growth=PATCH_GROWTH)
        for name, value in vars(stage_data.deck_for([scene], style, view, data_url)).items():
            setattr(self, name, value)
        caption = verdict(results)
        self._surroundings = stage_data.surroundings([Panel(scene)], caption, style, data_url)

    def page(self) -> str:
        import jinja2  # Most runs of the command write no page.

        template = (WEB / "standalone.html").read_text(encoding="utf-8")
        return jinja2.Template(template, autoescape=True).render(
            data=self._surroundings | {"deck": stage_data.deck_json(self)},
            css=(WEB / "globe.css").read_text(encoding="utf-8"),
            deck_gl=_deck_gl_source(),
            modules={f"globe/{path.name}": _module_url(path) for path in sorted(WEB.glob("*.js"))},
        )

    def to_html(
        self,
        filename: str | Path | None = None,
        open_browser: bool = False,
        *_: Any,
        as_string: bool = False,
        **__: Any,
    ) -> str | None:
        """Write the page to a file, or return it. It always works offline."""
        page = self.page()
        if filename is not None:
            Path(filename).write_text(page, encoding="utf-8")
            if open_browser:
                webbrowser.open(Path(filename).resolve().as_uri())
        return page if as_string or filename is None else None

    def show(self) -> "StandaloneDeck":
        """Return itself, which a notebook shows as the result of a cell."""
        return self

    def _repr_html_(self) -> str:
        style = f"width:100%;height:{NOTEBOOK_HEIGHT_PX + FRAME_ROOM_PX}px;border:0"
        return f'<iframe style="{style}" srcdoc="{html.escape(self.page())}"></iframe>'


def _deck_gl_source() -> str:
    source = DECK_GL.read_text(encoding="utf-8")
    return re.sub(r"//# sourceMappingURL=\S+\s*$", "", source)


def _module_url(path: Path) -> str:
    """A data address has no folder, so the modules name each other through an import map."""
    source = path.read_text(encoding="utf-8").replace('from "./', 'from "globe/')
    return data_url(path.name, source.encode(), "text/javascript")
