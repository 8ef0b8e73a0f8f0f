"""Step 5: from labelled program states to a condition."""
