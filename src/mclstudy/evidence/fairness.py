"""The rules of a fair comparison that say which of a claim's tests decide its verdict."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from mclstudy.evidence.verdicts import Check, Outcome, Part, least_favourable, verdict


class Tested(NamedTuple):
    """One part of a claim, and its test at each point of `axis`."""

    part: Part
    checks: list[Check]
    axis: str | None


def is_comparison(part: Part) -> bool:
    """Whether a part sets the method against a rival. `not flat` says that a rival lacks the method's plateau."""
    return "than" in part or part["test"] == "not flat"


def comparisons(parts: Sequence[Tested]) -> list[list[Check]]:
    """The parts that compare. Those that set one quantity against several rivals are joined point by point.

    A point then has its least favourable outcome, since a claim holds there only if it holds against all rivals.
    """
    joined: dict[tuple, dict[object, list[Check]]] = defaultdict(lambda: defaultdict(list))
    for part, checks, _ in parts:
        for check in checks if is_comparison(part) else []:
            joined[part.get("experiment"), part["of"]][check.at].append(check)
    return [list(map(least_favourable, points.values())) for points in joined.values()]


def fair_verdict(parts: Sequence[Tested]) -> str:
    """A claim's comparisons decide, if it has any. The shape of a curve cannot lift a comparison that fails."""
    every_part = [tested.checks for tested in parts]
    found = verdict(comparisons(parts) or every_part)
    return "partly" if found == "replicated" != verdict(every_part) else found


def rests_on(parts: Sequence[Tested], chosen: Sequence[bool]) -> bool:
    """Whether the verdict would differ between the chosen parts all holding and all failing."""

    def supposing(outcome: Outcome) -> str:
        supposed = [
            tested._replace(checks=[check._replace(outcome=outcome) for check in tested.checks]) if change else tested
            for tested, change in zip(parts, chosen, strict=True)
        ]
        return fair_verdict(supposed)

    return supposing(Outcome.HOLDS) != supposing(Outcome.FAILS)
