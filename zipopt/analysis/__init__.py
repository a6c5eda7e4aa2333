"""Questions about a kit: what if the data were different, and what else could be changed."""
