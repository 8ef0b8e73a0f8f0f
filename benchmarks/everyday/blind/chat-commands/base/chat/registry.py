import importlib
import pkgutil

from chat import commands

HANDLERS = {}


def command(name):
    def register(function):
        HANDLERS[name] = function
        return function

    return register


def reply(message):
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module("chat.commands." + module.name)
    name, _, rest = message.lstrip("/").partition(" ")
    if name not in HANDLERS:
        return "Unknown command"
    return HANDLERS[name](rest)
