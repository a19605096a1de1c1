"""What the report and the workbook say, apart from how either lays it out.

Each part answers in a sentence and backs it with a table. A table's figures are numbers, under
headings that carry their units, so that the workbook can hold them and the report can round them.
"""

from typing import NamedTuple

from planner.results.tables import Table


class Finding(NamedTuple):
    title: str
    answer: str
    table: Table
    note: str = ""  # what qualifies the table
