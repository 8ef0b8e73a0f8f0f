"""The project's source and history."""
