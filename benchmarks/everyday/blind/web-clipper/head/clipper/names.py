def file_name(title, suffix=".md"):
    return "-".join(title.casefold().split()) + suffix
