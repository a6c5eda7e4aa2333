"""Proven-optimal spare-parts kits."""
