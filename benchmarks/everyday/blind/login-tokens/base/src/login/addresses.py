import idna


def normal(address):
    local, domain = address.split("@")
    return local + "@" + idna.encode(domain.lower()).decode()
