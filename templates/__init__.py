"""Jinja2 templates of the comment and the step summary."""
