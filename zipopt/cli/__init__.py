"""The `zipopt` command."""

from zipopt.cli.app import main

__all__ = ["main"]
