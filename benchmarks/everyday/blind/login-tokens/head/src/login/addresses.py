import idna


def normal(address):
    local, _, domain = address.rpartition("@")
    return local + "@" + idna.encode(domain.lower()).decode()
