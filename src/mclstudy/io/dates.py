"""A column of times: numbers, dates with a time of day, or times of day alone."""

import datetime as dt
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from mclstudy.io.cells import Cells, Numbers, distinct

_STAMP = re.compile(
    r"(?:(?P<date>.{6,40}?)[T ,_]+)??(?P<hour>\d\d?):(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-5]\d|60)(?:(?:[.,]|:(?=\d{3}))(?P<part>\d+))?)?"
    r" ?(?P<half>[AP]M)? ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?"
)
_COMPACT = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)[T_ ]?([0-2]\d)([0-5]\d)([0-5]\d)(?=$|[.,Z+-])")
_DASHED = re.compile(r"^(\d{4}-\d\d-\d\d)[T_ ](\d\d)-(\d\d)-(\d\d)")  # as in the names of files
_WEEKDAY = re.compile(r"^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? +")
_YEAR_LAST = re.compile(r"^([A-Z]+ +\d\d?) (\d\d?:.*) (\d{4})$")  # as C's ctime and the date command write it
_LIKE_A_DATE = re.compile(r"\d:\d|\d+[-/年]\d+[-/月]\d|\d\.\d\d?\.\d|\d[ -][A-Za-z]{3,}[ -]\d|[A-Za-z]{3,} \d+, \d")
_YEAR_FIRST = ("%Y %m %d", "%Y%m%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_ORDERS = {"dmy": ("%d %m %Y", "%d %m %y"), "mdy": ("%m %d %Y", "%m %d %y"), "ymd": ("%y %m %d",)}
_EXAMPLE = "Write times as seconds, or like 2024-03-14 10:00:00."
_SECOND = 10**9


class Times(Cells):
    """The first cell decides whether the column holds numbers or dates."""

    def __init__(self, numbers: Numbers, date_order: str | None) -> None:
        super().__init__(numbers.name, numbers.where)
        self._numbers, self._date_order = numbers, date_order
        self._chosen: Cells | None = None

    def add(self, cells: Sequence[str], lines: np.ndarray) -> None:
        if self._chosen is None:
            dated = _LIKE_A_DATE.search(cells[0]) or _COMPACT.match(cells[0].strip())
            self._chosen = Dates(self.name, self.where, self._date_order) if dated else self._numbers
        self._chosen.add(cells, lines)

    def finish(self) -> np.ndarray | pd.Categorical | pd.Index:
        return (self._chosen or self._numbers).finish()


class Dates(Cells):
    """Days are kept as text to the end, because only the whole column can tell 01/02 from 02/01."""

    def __init__(self, name: str, where: str, order: str | None) -> None:
        super().__init__(name, where)
        self._order = order
        self._days: dict[str, tuple[int, int]] = {}  # the code and the first line of each
        self._zones: dict[str | None, tuple[int, str]] = {}  # the first line and cell of each
        self._batches: list[np.ndarray] = []  # rows of (day's code, nanoseconds after its midnight in UTC)

    def add(self, cells: Sequence[str], lines: np.ndarray) -> None:
        codes, texts = distinct(cells, lines)
        self._batches.append(np.array([self._split(cell, line) for cell, line in texts], np.int64)[codes])

    def _split(self, cell: str, line: int) -> tuple[int, int]:
        text = unicodedata.normalize("NFKC", cell).strip().upper()
        if not text:
            raise self.fault(line, cell, "is empty.")
        if text[0].isalpha():
            text = _YEAR_LAST.sub(r"\1 \3 \2", _WEEKDAY.sub("", text))
        if ":" not in text[:16]:
            text = _DASHED.sub(r"\1 \2:\3:\4", _COMPACT.sub(r"\1 \2:\3:\4", text))
        stamp = _STAMP.fullmatch(text if ":" in text else f"{text} 0:00")
        if stamp is None or int(stamp["hour"]) > (12 if stamp["half"] else 24):
            raise self.fault(line, cell, f"cannot be read as a date or a time of day. {_EXAMPLE}")
        day, hour, minute, second, part, half, zone = stamp.groups()
        hours = int(hour) % 12 + 12 * (half == "PM") if half else int(hour)
        seconds = hours * 3600 + int(minute) * 60 + int(second or 0) - (_offset(zone) if zone else 0)
        self._zones.setdefault(zone, (line, cell))
        code = self._days.setdefault(day or "", (len(self._days), line))[0]
        return code, seconds * _SECOND + (int(part[:9].ljust(9, "0")) if part else 0)

    def finish(self) -> pd.Index:
        day, nanoseconds = np.concatenate(self._batches).T
        if None in self._zones and len(self._zones) > 1:
            raise self.fault(*self._zones[None], "has no time zone, and other times have one.")
        if list(self._days) == [""]:
            return pd.to_timedelta(nanoseconds, unit="ns")
        stamps = pd.DatetimeIndex(self._midnights()[day] + nanoseconds.astype("m8[ns]"))
        if None in self._zones:
            return stamps
        offsets = {_offset(zone) for zone in self._zones if zone}
        zone = dt.timezone(dt.timedelta(seconds=offsets.pop())) if len(offsets) == 1 else dt.UTC
        return stamps.tz_localize("UTC").tz_convert(zone)

    def _midnights(self) -> np.ndarray:
        orders = [self._order] if self._order else ["dmy", "mdy"]
        readings = {order: [_date(day, order) for day in self._days] for order in orders}
        whole = [dates for dates in readings.values() if None not in dates]
        days = [(line, day) for day, (_, line) in self._days.items()]
        if not whole:
            furthest = max(dates.index(None) for dates in readings.values())
            raise self.fault(*days[furthest], f"has no date that can be read like the others. {_EXAMPLE}")
        for place, first, last in zip(days, whole[0], whole[-1], strict=True):
            if first != last:
                raise self.fault(
                    *place, f"is ambiguous: day or month first ({first} or {last})? Give --date-order dmy or mdy."
                )
        return np.array(whole[0], "M8[ns]")


def _offset(zone: str) -> int:
    """Seconds ahead of UTC."""
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return (-1 if "-" in zone else 1) * (int(digits[:2]) * 3600 + int(digits[2:]) * 60)


def _date(text: str, order: str) -> dt.date | None:
    words = " ".join(re.findall(r"\d+|[A-Z]+", text))
    for pattern in _YEAR_FIRST + _ORDERS[order]:
        with suppress(ValueError):
            date = dt.datetime.strptime(words, pattern).date()
            if 1700 < date.year < 2200:  # what 64 bits of nanoseconds hold
                return date
    return None
