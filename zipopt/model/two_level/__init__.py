"""Two levels: each of S products has a single kit, and one group kit replenishes them all."""

from zipopt.model.two_level.system import TwoLevel

__all__ = ["build"]

build = TwoLevel
