"""Keeps experiments from the world outside, and undoes what they leave."""
