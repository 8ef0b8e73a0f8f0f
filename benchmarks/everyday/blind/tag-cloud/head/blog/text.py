def split_list(
    text: str,
    *,
    separator: str = ",",
    lower: bool = False,
    limit: int | None = None,
) -> list[str]:
    """The items of a separated list, without blank ones."""
    stripped = (part.strip() for part in text.split(separator))
    return [part.lower() if lower else part for part in stripped if part][:limit]
