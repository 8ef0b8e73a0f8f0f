"""Step 7: the fix direction, and the evidence that a reader is shown."""
