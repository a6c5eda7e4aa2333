"""Files in: cells, then a located table, then a validated form. Also writes forms."""
