THUMBNAIL_EDGE = 128
ALLOWED = (".jpg", ".png", ".webp")

STORE = "photos.backends.MemoryStore"
