"""What may be said about a kit, worded once for the screen and for the documents."""
