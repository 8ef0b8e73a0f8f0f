"""Step 2: where to look."""
