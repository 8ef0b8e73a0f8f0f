"""The cases' tests are data for the scorers, and red on purpose: `pytest .` must not collect them."""

collect_ignore = ["corpus", "everyday", "pairs"]
