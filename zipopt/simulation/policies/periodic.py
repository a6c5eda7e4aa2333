"""Strategy 1: what was used is ordered at the end of each period, and comes at once."""

from zipopt.simulation.store import PeriodicStore


class Periodic(PeriodicStore):
    number = 1
