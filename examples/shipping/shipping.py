FEE_CENTS = 490
FREE_FROM_CENTS = 5000


def shipping_fee(items: list[tuple[int, int]]) -> int:
    subtotal = sum(cents * count for cents, count in items)
    if subtotal >= FREE_FROM_CENTS:
        return 0
    return FEE_CENTS
