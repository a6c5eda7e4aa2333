"""Solvers. They choose one option on each line, and know nothing of parts or strategies."""
