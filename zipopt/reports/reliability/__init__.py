"""The outputs of a reliability prediction."""
