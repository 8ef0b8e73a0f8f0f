"""Without a base: the commit that broke a test, or the one that mended it."""
