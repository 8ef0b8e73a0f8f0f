from natsort import natsorted, ns


def test_folders_from_a_walk_are_sorted():
    folders = ["./disc10", ".", "./disc2"]
    assert natsorted(folders, alg=ns.PATH) == [".", "./disc2", "./disc10"]
