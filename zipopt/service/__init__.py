"""The web service: the workbench page, the HTTP API and the project archive."""
