def file_name(title):
    return "-".join(title.lower().split()) + ".md"
