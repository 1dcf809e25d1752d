"""What a paired ratio lets one conclude, in a sentence. Like `intervals`, this module needs only NumPy."""

import math

from mclstudy.evidence.intervals import Interval


def conclusion_of(ratio: Interval) -> str:
    """`better`, `worse` or `not decided`, for a method's error over its reference's."""
    return "better" if ratio.high < 1 else "worse" if ratio.low > 1 else "not decided"


def conclusion_in_words(method: str, reference: str, ratio: Interval, runs: int) -> str:
    """The conclusion, with the ratio and its interval."""
    # An end of the interval that rounds to 1.00 would hide on which side of 1 it lies.
    fewest = 3 if abs(ratio.value - 1) < 0.025 else 2
    decimals = next((count for count in range(fewest, 4) if 1 not in (round(end, count) for end in ratio[1:])), 4)
    spec = f".{decimals}f"
    found = f"Its error is {ratio.value:{spec}} times as large"
    if math.isnan(ratio.low):
        return f"One run cannot decide whether {method} is better than {reference}. {found} in that run."
    if ratio == (1, 1, 1):
        return f"{method} has exactly the error of {reference} in all {runs} runs, so no estimate was changed."
    found += f" (95% interval {ratio.low:{spec}} to {ratio.high:{spec}}, {runs} runs)."
    if (conclusion := conclusion_of(ratio)) == "not decided":
        return f"Whether {method} is better than {reference} is not decided with this many runs. {found}"
    return f"{method} is {conclusion} than {reference}. {found}"
