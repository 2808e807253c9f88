import sys

import consort


class Echo(consort.Model):
    """Repeats each input at once, ticks silently every `period` ticks, and prints all the while."""

    inputs = {"in": "any"}
    outputs = {"out": "any"}

    def __init__(self, parameters, context):
        super().__init__(parameters, context)
        self.waiting, self.now = [], 0
        self.period = parameters.get("period", consort.NEVER)
        self.due = self.period
        print('{"protocol": "not this"}')

    def get_next_event_time(self):
        return self.now if self.waiting else self.due

    def execute_model(self, time):
        if time == self.due:
            self.due += self.period
        for value in self.waiting:
            print("echoing", end="")
            print("to stderr", file=sys.stderr)
            self.emit("out", 1 / 0 if value == "divide" else value)
        self.waiting = []

    def set_input_event(self, time, port, value):
        self.now = time
        self.waiting.append(value)


consort.serve(Echo)
