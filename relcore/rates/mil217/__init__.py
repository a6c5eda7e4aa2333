"""MIL-HDBK-217F Notice 2: parts count and part stress."""
