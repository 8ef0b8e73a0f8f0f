"""The small changes to the source that a rescue experiment can try. Nothing here runs anything."""
