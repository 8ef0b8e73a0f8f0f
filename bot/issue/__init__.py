"""From a bug report as people write it to a test that shows the bug."""
