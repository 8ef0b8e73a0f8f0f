from pathlib import Path

import yaml

CONFIG = Path(__file__).parent.parent / "config" / "zones.yaml"


def load():
    return yaml.safe_load(CONFIG.read_text(encoding="utf-8"))


def days_to(country):
    config, code = load(), country.upper()
    for zone in config["zones"]:
        if code in zone["countries"]:
            return zone["days"]
    return config["default_days"]
