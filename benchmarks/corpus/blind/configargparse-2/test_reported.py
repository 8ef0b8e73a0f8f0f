import configargparse


def test_blank_setting_keeps_its_default():
    parser = configargparse.ArgumentParser(config_file_parser_class=configargparse.YAMLConfigFileParser)
    parser.add_argument("--theme")
    parser.add_argument("--output", default="build")
    options = parser.parse_args([], config_file_contents="theme: dark\noutput:\n")
    assert (options.theme, options.output) == ("dark", "build")
