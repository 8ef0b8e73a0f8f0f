"""Observes a test as it is: its lines, its slice, its values and its error."""
