"""Calculations in worker processes, with progress, cancelling and a time limit."""
