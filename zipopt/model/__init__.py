"""The mathematics of kits: lines, strategies and structures."""
