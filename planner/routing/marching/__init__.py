"""Fast Marching: each route's corridor, the paper's own routing, and the reach map."""
