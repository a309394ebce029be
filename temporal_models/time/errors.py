"""What can go wrong with times."""


class TimeError(ValueError):
    """A time, duration or lifetime cannot be read."""


class ReversedIntervalError(TimeError):
    """An interval starts after it ends."""


class PatternError(TimeError):
    """A pattern is faulty, so no time can be read with it."""


class NumberLimitError(TimeError):
    """A number is past the `limit` "digits" or "exponent", whose value is `most`."""

    def __init__(self, limit: str, most: int) -> None:
        super().__init__(limit, most)
        self.limit, self.most = limit, most

    def __str__(self) -> str:
        fault = "it has more digits than" if self.limit == "digits" else "its exponent is past"
        return f'{fault} the limit "{self.limit}" of {self.most:,}'


class TimelineError(TimeError, TypeError):
    """Numeric time was compared or combined with calendar time. `message` replaces the usual text."""

    def __init__(self, message: str = "numeric time and calendar time cannot be compared or combined") -> None:
        super().__init__(message)


class NeedsWindowError(ValueError):
    """An exact answer about a recurrent lifetime would need unbounded work. Intersect it with a window first."""
