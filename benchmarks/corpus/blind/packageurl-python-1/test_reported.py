from packageurl import PackageURL


def test_dependency_is_parsed():
    purl = PackageURL.from_string("pkg:npm/@acme/widgets")
    assert (purl.namespace, purl.name) == ("@acme", "widgets")
