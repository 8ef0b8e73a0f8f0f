"""Starts the probe and runs tests and experiments in it."""
