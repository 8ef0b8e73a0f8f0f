from dataclasses import dataclass, field

from cattrs import Converter


@dataclass
class Job:
    name: str
    retries: int = field(kw_only=True)


def test_job_is_loaded():
    converter = Converter(detailed_validation=False)
    assert converter.structure({"name": "backup", "retries": "3"}, Job) == Job("backup", retries=3)
