"""The program version, which every document records."""

__version__ = "1.0.0"
