"""Reliability prediction: from a parts list to its figures, and on to a spares form."""
