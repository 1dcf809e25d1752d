"""From a claim, written as data, to its verdict and to the results that stand beside it."""

import ast
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from simpleeval import SimpleEval

from mclstudy.evidence.fairness import Tested as Tested
from mclstudy.evidence.fairness import fair_verdict, rests_on
from mclstudy.evidence.statistics import axes_of, replicates
from mclstudy.evidence.verdicts import NO_EFFECT, has_no_effect, run_test

Claim = Mapping[str, Any]

BESIDE_KINDS = ("our addition", "equal floods", "where defined", "scenario", "sweep", "other reading", "stand-in")
LEAST_SCORED_SHARE = 0.5  # of the steps; a gain that is measured on fewer is at most `partly`
_ARITHMETIC: dict[str, Callable[..., Any]] = {"abs": np.abs, "max": np.maximum, "min": np.minimum}
_NUMBER = re.compile(r"\{(?:(?P<topic>[\w-]+)\|)?(?P<expression>[^{}]+):(?P<format>[^:{}]+)\}")


class Judgement(NamedTuple):
    """A verdict and its evidence. `reason` names the rule that set the verdict, if the tests alone did not."""

    verdict: str
    parts: list[Tested]
    reason: str = ""


class Beside(NamedTuple):
    """A claim tested again under other conditions. Only another stand-in for a rival can change the verdict."""

    kind: str
    what: str
    judgement: Judgement


@dataclass(frozen=True)
class Judge:
    """Tests claims for the reading `label`. `swap` replaces labels and measures in their expressions."""

    results: Callable[[str], pd.DataFrame]
    facts: Mapping[str, Callable[..., Any]]
    label: str
    swap: Mapping[str, str] = field(default_factory=dict)

    def judge(self, claim: Claim) -> Judgement:
        """The claim's verdict."""
        found = self._test(claim)
        if self._flips(claim, "stand-in"):
            reason = "The verdict changes with the method that stands in for a rival, which the paper only outlines."
            return Judgement("untestable", found.parts, reason)
        return found

    def depends_on(self, claim: Claim, kind: str) -> bool:
        """Whether a result of this kind, beside the verdict, has another verdict."""
        return self._flips(claim, kind) and not self._flips(claim, "stand-in")

    def beside(self, claim: Claim) -> list[Beside]:
        """Each entry of the claim's `beside`, tested."""
        found = []
        for entry in claim.get("beside", []):
            what = self.fill(entry["what"], entry.get("experiment", claim.get("experiment")))
            found.append(Beside(entry["kind"], what, self._test_again(claim, entry)))
        return found

    def _flips(self, claim: Claim, kind: str) -> bool:
        others = {self._test_again(claim, entry).verdict for entry in claim.get("beside", []) if entry["kind"] == kind}
        return bool(others and others != {self._test(claim).verdict})

    def _test_again(self, claim: Claim, entry: Mapping[str, Any]) -> Judgement:
        moved = {"experiment": entry["experiment"]} if "experiment" in entry else {}
        parts = [moved | part for part in entry["parts"]] if "parts" in entry else []
        again = {**claim, **entry, "parts": parts or [part | moved for part in claim["parts"]]}
        return replace(self, swap=entry.get("swap", {}))._test(again)

    def _test(self, claim: Claim) -> Judgement:
        tested, idle, shares = [], [], []
        for part in claim["parts"]:
            topic = part.get("experiment", claim.get("experiment"))
            axis, values = self._sweep(topic)
            evaluate = partial(self._evaluate, topic)
            tested.append(Tested(part, run_test(part, evaluate, values), axis))
            idle.append(has_no_effect(part, evaluate, values) and not claim.get("claims_no_effect"))
            if claim.get("scored_share"):
                shares += [evaluate(claim["scored_share"], check.at)[0] for check in tested[-1].checks]
        if "untestable" in claim:
            return Judgement("untestable", tested, claim["untestable"])
        if any(math.isnan(check.measured.low) for part in tested for check in part.checks):
            return Judgement("inconclusive", tested, "One run gives no interval, and so decides nothing.")
        if rests_on(tested, idle):
            reason = f"What is varied changes the result by less than {NO_EFFECT:.0%}, so the test shows nothing."
            return Judgement("untestable", tested, reason)
        found = fair_verdict(tested)
        if found == "replicated" and min(shares, default=1) < LEAST_SCORED_SHARE:
            reason = f"It holds in the steps that the method covers, but these are as few as {min(shares):.0%} of all."
            return Judgement("partly", tested, reason)
        return Judgement(found, tested)

    def fill(self, text: str, topic: str | None) -> str:
        """Compute each `{expression:format}` of a text on `topic`, and each `{other| expression:format}` on that."""

        def number(match: re.Match[str]) -> str:
            return format(self._evaluate(match["topic"] or topic, match["expression"].strip())[0], match["format"])

        return _NUMBER.sub(number, " ".join(text.split()))

    def _sweep(self, topic: str | None) -> tuple[str | None, list[Any]]:
        if topic is None or not (axes := axes_of(self.results(topic))):
            return None, []
        return axes[0], self.results(topic)[axes[0]].dropna().unique().tolist()

    def _evaluate(self, topic: str | None, expression: str, x: Any = None) -> np.ndarray:
        table = None if topic is None else self.results(topic)
        measured: dict[str, Callable[..., Any]] = {name: partial(fact, table) for name, fact in self.facts.items()}
        if table is not None:
            measured |= {measure: partial(_quantity, table, measure) for measure in table.columns}
        functions = {name: partial(self._call, measured, name) for name in measured}
        names = {"paper": self.swap.get("paper", self.label), "x": x}
        evaluator = SimpleEval(names=names, functions=_ARITHMETIC | functions)
        evaluator.operators |= {ast.Add: np.add, ast.Mult: np.multiply}  # its own refuse long arrays
        return np.atleast_1d(np.asanyarray(evaluator.eval(str(expression)), float))

    def _call(self, functions: Mapping[str, Callable[..., Any]], name: str, /, *arguments: Any, **at: Any) -> Any:
        swapped = [self.swap.get(value, value) if isinstance(value, str) else value for value in arguments]
        return functions[self.swap.get(name, name)](*swapped, **at)


def _quantity(table: pd.DataFrame, measure: str, method: str, *place: Any, **at: Any) -> np.ndarray:
    return replicates(table, method, measure, **dict(zip(axes_of(table), place, strict=False)), **at)
