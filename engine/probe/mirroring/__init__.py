"""The private copy of the checkout."""
