"""How far a path may exceed its bound. It stands alone, so that kernels can import it."""

# Bounds are inclusive, and a sum of lengths that equals its bound on paper may exceed it in
# floating point. In km, this is half a millimetre.
TOLERANCE = 5e-7
