from mistletoe import markdown


def test_narrow_columns_make_a_table():
    text = "| x | y |\n|:-:|--:|\n| 1 | 2 |\n"
    assert markdown(text).startswith("<table>")
