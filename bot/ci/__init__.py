"""How an earlier run of the tests went, so that it can be repeated. All of it is untrusted text."""
