"""Runs tests for the engine: the server, its forks, and the pytest plugin."""
