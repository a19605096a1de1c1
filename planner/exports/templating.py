"""The templates that exports are written with. They escape every value."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING

from planner.exports import map_labels, report_text, svg_chart, svg_profile
from planner.results import palette, tables

if TYPE_CHECKING:
    import jinja2


def template(name: str) -> "jinja2.Template":
    return _environment().get_template(name)


@functools.cache
def _environment() -> "jinja2.Environment":
    import jinja2  # Most runs of the command write no report.

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        palette=palette, map_labels=map_labels, svg_chart=svg_chart, svg_profile=svg_profile
    )
    environment.filters.update(
        cell=report_text.cell,
        heading=report_text.bare_heading,
        unbroken=report_text.unbroken,
        css_text=report_text.css_text,
        filled=tables.without_empty_columns,
    )
    environment.tests.update(figure_in=report_text.is_figure_column)
    return environment
