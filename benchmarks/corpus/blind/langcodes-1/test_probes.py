import copy
import pickle

import pytest
from langcodes import Language

WAYS = {
    "same": lambda language: language,
    "parsed": lambda language: Language.get(str(language)),
    "upper": lambda language: Language.get(str(language).upper()),
    "made": lambda language: Language.make(**language.to_dict()),
    "constructed": lambda language: Language(**language.to_dict()),
    "copied": copy.copy,
    "deep": copy.deepcopy,
    "pickled": lambda language: pickle.loads(pickle.dumps(language)),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("tag", ["de", "fr-CA", "zh-Hant-TW"])
def test_lookup(tag, way):
    language = Language.get(tag)
    assert {language: tag}.get(WAYS[way](language)) == tag


@pytest.mark.parametrize("way", ["copied", "pickled"])
def test_equality(way):
    assert WAYS[way](Language.get("sv")) == Language.get("sv")
