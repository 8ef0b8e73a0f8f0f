from pathlib import Path

from jinja2 import Environment, FileSystemLoader

FOLDER = Path(__file__).parent / "templates"
env = Environment(loader=FileSystemLoader(FOLDER), trim_blocks=True)


def render(page, **values):
    return env.get_template(f"{page}.html").render(**values)
