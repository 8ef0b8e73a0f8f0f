from desk import config


class Desk:
    def __init__(self):
        self.tickets = []

    def open(self, subject):
        self.tickets.append({"id": len(self.tickets) + 1, "subject": subject, "queue": config.QUEUE})
        return self.tickets[-1]

    def first_page(self):
        return self.tickets[0 : config.PAGE_SIZE]
