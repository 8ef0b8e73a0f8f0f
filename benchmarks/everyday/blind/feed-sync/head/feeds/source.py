class Source:
    def __init__(self, pages):
        self.pages = list(pages)

    def fetch(self, cursor):
        following = cursor + 1 if cursor + 1 < len(self.pages) else None
        return {"items": self.pages[cursor], "next": following}
