from transitions import Machine


def test_editor_may_publish():
    def permitted(event):
        return event.transition.dest in event.kwargs["rights"]

    article = Machine(states=["draft", "public"], initial="draft", send_event=True)
    article.add_transition("publish", "draft", "public", conditions=permitted)
    assert article.may_publish(rights={"public"})
