"""Cures: variations of the world under which a red test passes."""
