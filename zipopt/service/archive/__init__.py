"""The SQLite archive: accounts, and projects with their revisions."""
