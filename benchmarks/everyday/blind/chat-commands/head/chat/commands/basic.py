from chat.registry import command


@command("ping")
def ping(rest):
    return "pong"
