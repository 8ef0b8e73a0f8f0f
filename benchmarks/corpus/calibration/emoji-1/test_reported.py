import emoji


def test_emoji_are_counted_in_a_pasted_message():
    assert emoji.emoji_count("good luck \u261d\ufe0f\ufe0f\u200d see you \U0001f44d") == 2
