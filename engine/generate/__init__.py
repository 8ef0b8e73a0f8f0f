"""Step 1: new tests, made by varying the red one."""
