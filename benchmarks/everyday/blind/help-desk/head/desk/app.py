from desk import config


class Desk:
    def __init__(self):
        self.tickets = []

    def open(self, subject):
        ticket = {"id": len(self.tickets) + 1, "subject": subject, "queue": config.QUEUE}
        self.tickets.append(ticket)
        return ticket

    def first_page(self):
        return self.tickets[: config.PAGE_SIZE]
