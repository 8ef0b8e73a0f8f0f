"""Step 3: what a condition can speak of."""
