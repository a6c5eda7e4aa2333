"""One module for each file format. They know documents, and nothing of kits."""
