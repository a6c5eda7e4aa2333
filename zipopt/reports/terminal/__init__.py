"""Short summaries for an 80-column screen, as blocks of a document."""
