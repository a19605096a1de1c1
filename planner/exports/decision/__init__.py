"""What the report and the workbook say, apart from how either lays it out.

Each part answers in a sentence and backs it with a table. A table's figures are numbers, under
headings that carry their units, so that the workbook can hold them and the report can round them.
"""

from typing import NamedTuple

from planner import units
from planner.results import sentences
from planner.results.tables import Table


class Figure(NamedTuple):
    """A difference of two costs: a number for the workbook, and its words for the report.

    Rounding the number itself could give $23.1M between costs shown as $265.0M and $242.0M.
    """

    value: float
    written: str

    @classmethod
    def between(cls, cost_usd: float, base_usd: float) -> "Figure":
        size = units.usd_between(cost_usd, base_usd)
        return cls(cost_usd - base_usd, f"−{size}" if cost_usd < base_usd else size)

    @classmethod
    def against(cls, cost_usd: float, base_usd: float) -> "Figure":
        """As `between`, but written with its sign and as a share too."""
        return cls(cost_usd - base_usd, sentences.difference(cost_usd, base_usd))


class Finding(NamedTuple):
    title: str
    answer: str
    table: Table
    note: str = ""  # what qualifies the table
