"""Reliability calculations: rates, handbooks and structures."""
