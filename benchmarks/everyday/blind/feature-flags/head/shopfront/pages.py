from shopfront.flags import is_on


def banner():
    return "Everything must go" if is_on("sale") else "Welcome"


def buttons():
    names = ["Buy"]
    if is_on("wishlist"):
        names.append("Save")
    return names
