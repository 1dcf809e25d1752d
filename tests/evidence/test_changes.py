"""Changing a step and measuring the effect, as a student does it."""

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter

from mclstudy import InputError, get_scenario, measure_change, paired_ratio, plain, plot_step, simulate
from mclstudy.evidence.conclusions import conclusion_in_words
from mclstudy.evidence.intervals import Interval
from mclstudy.examples.textbook_mcl import TextbookMcl

SHORT = get_scenario("classroom", steps=10, warm_up=2)


class Shifted(plain.Mcl):
    def estimate(self, node, samples, weights):
        return super().estimate(node, samples, weights) + 100


class Frozen(plain.Emcl):
    def predict(self, node, rng):
        return node.samples


@pytest.mark.parametrize(
    ("ratio", "words"),
    [
        ((0.8, 0.7, 0.9), "A is better than B. Its error is 0.80 times as large (95% interval 0.70 to 0.90, 5 runs)."),
        ((0.9, 0.8, 0.998), "A is better than B. Its error is 0.900 times as large (95% interval 0.800 to 0.998"),
        ((1.2, 1.1, 1.3), "A is worse than B."),
        ((0.8, 0.6, 1.1), "Whether A is better than B is not decided with this many runs."),
        ((1.01, 1.0002, 1.02), "A is worse than B. Its error is 1.0100 times as large (95% interval 1.0002 to 1.0200"),
        ((0.8, np.nan, np.nan), "One run cannot decide"),
        ((1, 1, 1), "A has exactly the error of B"),
    ],
)
def test_the_sentence_follows_the_interval(ratio, words):
    assert conclusion_in_words("A", "B", Interval(*ratio), 5).startswith(words)


def test_a_change_is_measured_against_the_class_that_it_derives_from():
    change = measure_change(Shifted, scenario=SHORT, runs=4)
    expected = paired_ratio(simulate([Shifted(), "plain-mcl"], SHORT, 4), "plain-mcl").iloc[0]
    assert change.ratio == pytest.approx(expected[["ratio", "low", "high"]].tolist())
    assert change.conclusion == "worse" and repr(change).startswith("Shifted is worse than plain-mcl.")
    assert measure_change("plain-mcl", Shifted, SHORT, 4).conclusion == "better"


def test_a_method_with_no_built_in_base_must_name_its_rival():
    with pytest.raises(InputError, match="original='mcl'"):
        measure_change(TextbookMcl)


def test_the_command_gives_the_same_sentence(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from mclstudy.plain import Mcl\n"
        "class Shifted(Mcl):\n    def estimate(self, node, samples, weights):\n        return weights @ samples + 100\n"
    )
    methods = ["--method", "plain-mcl", "--method", f"{tmp_path}/mine.py:Shifted"]
    result = cli("simulate", *methods, "--scenario", "classroom", "--runs", 3)
    assert repr(measure_change(Shifted, runs=3)).partition(" is ")[2] in " ".join(result.stdout.split())


def test_the_picture_of_a_step_shows_the_readers_own_prediction():
    for method, stays in ((Frozen, True), (plain.Emcl, False)):
        old, predicted = plot_step(method, SHORT, step=5).table[["x", "y"]].to_numpy()[:2]
        assert (old == predicted).all() == stays


def test_a_plot_at_the_end_of_a_cell_shows_its_picture():
    shown, _ = DisplayFormatter().format(plot_step("plain-mcl", SHORT, step=5))
    assert "image/png" in shown and "Plot(figure" not in shown.get("text/plain", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"method": "emcl"}, "Only a plain method"), ({"step": 99}, "from 1 to 19"), ({"node": 99}, "from 0 to 46")],
)
def test_a_picture_that_cannot_be_drawn_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        plot_step(**{"method": "plain-mcl"} | arguments)


def test_the_answer_names_the_settings_that_were_changed():
    class Quiet(plain.Emcl):
        noise = 0.1

    change = measure_change(Quiet(extra=0.3), Quiet, SHORT.replace(steps=3), runs=1)
    assert (change.changed, change.original) == ("Quiet:extra=0.3", "Quiet")


@pytest.mark.parametrize(
    "call",
    [
        lambda: measure_change(Shifted, SHORT),
        lambda: measure_change(Shifted, "classroom"),
        lambda: plot_step(Shifted, 5),
    ],
)
def test_an_argument_in_the_wrong_place_is_explained(call):
    with pytest.raises(InputError, match="scenario"):
        call()


def test_a_class_in_a_list_of_methods_is_labelled_by_its_name():
    assert simulate([plain.Mcl, Shifted], SHORT, 1)["method"].tolist() == ["plain-mcl", "Shifted"]
    with pytest.raises(InputError, match="Two of the methods are called Shifted"):
        simulate([Shifted, type("Shifted", (plain.Mcl,), {})], SHORT, 1)
