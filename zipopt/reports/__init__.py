"""Results out: documents, charts, terminal summaries and JSON."""
