"""The part of whyred that faces the world: command line, GitHub, sandbox and rendering."""
