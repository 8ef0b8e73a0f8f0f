from datetime import timedelta

CURRENCY = "EUR"
HOURLY_CENTS = 250
DAILY_CAP_CENTS = 1800
GRACE = timedelta(minutes=15)
LOST_TICKET_CENTS = 2500
