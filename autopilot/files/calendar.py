"""The stock game's calendar: Kerbin's, with days of 6 hours and years of 426 days."""

DAY = 6 * 3600
YEAR = 426 * DAY


def date(time: float) -> str:
    """As the game's clock shows a game time. It begins at year 1, day 1."""
    years, rest = divmod(int(time), YEAR)
    days, rest = divmod(rest, DAY)
    return f"year {years + 1}, day {days + 1}, {rest // 3600}:{rest // 60 % 60:02}"


def time_at(year: int, day: int) -> float:
    if year < 1 or not 1 <= day <= YEAR // DAY:
        raise ValueError(f"years count from 1, and days from 1 to {YEAR // DAY}")
    return float((year - 1) * YEAR + (day - 1) * DAY)
