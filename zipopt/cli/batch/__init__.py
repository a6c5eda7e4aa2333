"""`zipopt batch`: many forms, on all cores."""
