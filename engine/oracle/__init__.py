"""What counts as failing, for inputs and states that no test has."""
