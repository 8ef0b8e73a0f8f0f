import pickle

from langcodes import Language


def test_stored_preference_is_supported():
    supported = {Language.get("en-GB"), Language.get("pt-BR")}
    preference = pickle.loads(pickle.dumps(Language.get("pt-BR")))
    assert preference in supported
