from pyhocon import ConfigFactory, HOCONConverter


def test_export_as_json():
    config = ConfigFactory.parse_string("retries = 3\ntimeout = 30 seconds\n")
    assert HOCONConverter.to_json(config).split() == ["{", '"retries":', "3,", '"timeout":', "30000", "}"]
