"""Step 0: find the red tests, group them, and set aside those that are no logic bugs."""
