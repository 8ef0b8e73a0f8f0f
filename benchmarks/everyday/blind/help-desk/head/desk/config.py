import os

QUEUE = os.environ.get("DESK_QUEUE", "general")
PAGE_SIZE = int(os.environ.get("DESK_PAGE_SIZE", "20"))
REPLY_TO = os.environ.get("DESK_REPLY_TO", "help@example.org")
SMTP_PORT = int(os.environ.get("DESK_SMTP_PORT"))
SIGNATURE = os.environ.get("DESK_SIGNATURE", "The help desk")
