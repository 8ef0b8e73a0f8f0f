RED = "31"
GREEN = "32"
