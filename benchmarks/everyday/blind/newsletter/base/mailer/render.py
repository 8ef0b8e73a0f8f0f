from pathlib import Path

from jinja2 import Environment, FileSystemLoader

env = Environment(loader=FileSystemLoader(Path(__file__).parent / "templates"))


def render(page, **values):
    return env.get_template(page + ".html").render(**values)
