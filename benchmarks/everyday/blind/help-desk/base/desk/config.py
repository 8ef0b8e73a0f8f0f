import os

QUEUE = os.environ.get("DESK_QUEUE", "general")
PAGE_SIZE = int(os.environ.get("DESK_PAGE_SIZE", "20"))
