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
        importlib.import_module(f"{commands.__name__}.{module.name}")
    name, _, rest = message.lstrip("/").partition(" ")
    handler = HANDLERS.get(name)
    return handler(rest) if handler else "Unknown command"
