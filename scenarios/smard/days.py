"""Which days to download."""

from datetime import date, timedelta

from scenarios.base.errors import RecordError

FIRST_DAY = date(2015, 1, 1)
PAPER_START, PAPER_END = date(2017, 4, 30), date(2019, 4, 30)


def choose_days(start: date | None, end: date | None, today: date, history_days: int = 0) -> tuple[date, date]:
    """First and last day. An open end is the paper's where that lies beyond the other, else two years from it."""
    for name, day in (("start", start), ("end", end)):
        if day and not FIRST_DAY <= day <= today:
            raise RecordError(f"the {name}, {day}, is outside SMARD's data; choose a day from {FIRST_DAY} to {today}")
    if start and end and end < start:
        raise RecordError(f"the end, {end}, is before the start, {start}; swap them")
    length = PAPER_END - PAPER_START
    history = timedelta(days=min(history_days, (today - FIRST_DAY).days))
    if end:
        last = end
    elif start and start > PAPER_END:
        last = min(start + length, today)
    else:
        last = PAPER_END
    if start:
        first = start - history
    elif end:
        first = min(PAPER_START if end >= PAPER_START else end - length, end - history)
    else:
        first = PAPER_START
    return max(first, FIRST_DAY), last
