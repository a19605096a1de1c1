"""How the world's coast is cut into cells, and the cells into square tiles.

Rows count from the north pole, and columns from longitude -180.
"""

CELLS_PER_DEGREE = 120
TILE_CELLS = 32  # along each side
TILE_ROWS = 675
TILE_COLUMNS = 1350
TILE_DEGREES = TILE_CELLS / CELLS_PER_DEGREE

# A user's grid may halve a cell this many times, down to about 15 m.
FINEST_SPLIT = 6

# The tiles that need no cells. Any other is mixed, and is known by a number from 0 up.
LAND = -1
OPEN = -2  # Sea that no land even touches, so that a cape always lies among cells.
