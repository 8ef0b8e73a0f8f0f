from pathlib import Path

import yaml

CONFIG = Path(__file__).parent.parent / "config" / "zones.yaml"


def days_to(country):
    config = yaml.safe_load(CONFIG.read_text())
    for zone in config["zones"]:
        if country.upper() in zone["countries"]:
            return zone["days"]
    return config["default_days"]
