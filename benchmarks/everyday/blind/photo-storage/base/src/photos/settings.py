THUMBNAIL_EDGE = 128
ALLOWED = (".jpg", ".png")

STORE = "photos.backends.MemoryStore"
