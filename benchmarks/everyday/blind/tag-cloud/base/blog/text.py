def split_list(text, separator=",", lower=True, limit=None):
    parts = []
    for part in text.split(separator):
        part = part.strip()
        if part:
            parts.append(part.lower() if lower else part)
    return parts[:limit]
