from shopfront.flags import is_on


def banner():
    if is_on("sale"):
        return "Everything must go"
    else:
        return "Welcome"


def buttons():
    names = ["Buy"]
    if is_on("wishlist"):
        names.append("Save")
    return names
