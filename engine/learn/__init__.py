"""Steps 4 to 6: experiment and classify in turn, until a condition stands."""
