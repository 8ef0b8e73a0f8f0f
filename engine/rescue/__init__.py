"""For wrong results: changes to the program under which the red test passes."""
