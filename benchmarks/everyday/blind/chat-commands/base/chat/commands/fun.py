from chat.registry import command


@command("shout")
def shout(rest):
    return rest.upper() + "!"
