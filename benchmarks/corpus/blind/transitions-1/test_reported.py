from transitions import Machine


def test_volume_can_be_raised_while_playing():
    player = Machine(states=["stopped", "playing"], initial="stopped")
    player.add_transition("play", "stopped", "playing")
    player.add_transition("louder", "playing", None)
    player.play()
    assert player.may_louder()
