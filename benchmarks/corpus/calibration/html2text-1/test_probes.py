import pytest
from html2text import HTML2Text


@pytest.mark.parametrize(
    "option", ["images_with_size", "images_as_html", "images_to_alt", "ignore_images", None]
)
@pytest.mark.parametrize(
    "attributes",
    [
        'src="p.png" width',
        'src="p.png" height width="3"',
        'src alt="logo"',
        'src="p.png" width="3" height="4"',
        'src="p.png" alt',
        'src="" width=""',
        "width height",
    ],
)
def test_text_around_an_image_survives(attributes, option):
    converter = HTML2Text()
    if option:
        setattr(converter, option, True)
    text = converter.handle(f"<p>before <img {attributes}> after</p>").strip()
    assert text.startswith("before") and text.endswith("after")
