class MemoryStore:
    def __init__(self):
        self.blobs = {}

    def put(self, key, data):
        self.blobs[key] = data

    def size(self):
        return sum(len(data) for data in self.blobs.values())
