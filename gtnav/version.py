"""Version numbers."""

__version__ = "1.3.0"

# Raised whenever a seed gives other results than before, so that sweeps never mix the two.
RESULTS_REVISION = 2
