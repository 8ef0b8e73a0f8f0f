"""Compiles hooks into functions, and reads and writes the values there."""
