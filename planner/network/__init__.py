"""What every engine shares: the problem, its solutions, their checking, and conflicts."""
