from pysubs2 import SSAEvent, SSAFile


def test_saved_subtitles_load_again():
    subs = SSAFile()
    subs.append(SSAEvent(start=1000, end=2500, text="Good morning"))
    assert SSAFile.from_string(subs.to_string("json"))[0].text == "Good morning"
