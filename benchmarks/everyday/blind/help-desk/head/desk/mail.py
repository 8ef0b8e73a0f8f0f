from desk import config


def receipt(ticket):
    return f"We have your request {ticket['id']}.\n\n{config.SIGNATURE}"
