"""The error that users see."""


class WhyredError(Exception):
    """whyred could not do its job. Shown as a cause and a remedy, never as a traceback."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(f"{cause}\n{remedy}")
        self.cause = cause
        self.remedy = remedy
