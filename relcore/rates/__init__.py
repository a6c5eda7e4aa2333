"""Failure rates of parts: given, by correction factors, and by handbook models."""
