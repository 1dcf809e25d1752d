"""What all plain methods have in common: they agree with their kernels, and every step of them can be replaced."""

import ast
import inspect
import shutil
from itertools import product

import numpy as np
import pytest

from mclstudy import (
    Execution,
    InputError,
    Network,
    Replication,
    get_method,
    get_scenario,
    localize,
    plain,
    plot_step,
    simulate,
)
from mclstudy.chapters.foundations.agreement import NAME, SECOND_SCENARIOS, has_kernel, plain_over_kernel
from mclstudy.evidence.intervals import ratio_interval
from mclstudy.evidence.paper import get_paper
from mclstudy.experiments.published import read_table
from mclstudy.methods.registry import PLAIN_NAMES
from mclstudy.methods.subclasses import STEP_SHAPES
from mclstudy.support.papers import PAPER_NAMES
from mclstudy.support.paths import ROOT

NAMES = [name.removeprefix("plain-") for name in PLAIN_NAMES]
KERNELS = list(filter(has_kernel, NAMES))
# Enough anchors for MCWS's fix, and a radio rough enough that some nodes must recover.
SMALL = get_scenario("classroom", nodes=30, anchors=12, field=160, steps=8, warm_up=2, doi=0.3)


def outcome(method, scenario=SMALL):
    estimates = method.localize(Network(scenario, 3).observations(method.needs_distances), np.random.default_rng(3))
    return np.concatenate([estimates.position.ravel(), estimates.covariance.ravel()]).tobytes()


def test_the_published_intervals_lie_within_five_percent_of_the_kernels():
    ratios = plain_over_kernel(read_table(NAME))
    assert {name for name, _ in ratios} == set(KERNELS)
    assert all(0.95 < ratio.low < ratio.high < 1.05 for ratio in ratios.values()), ratios


@pytest.mark.parametrize("name", KERNELS)
def test_a_plain_method_agrees_with_its_kernel_and_is_not_served_its_rows(name):
    _, scenario = SECOND_SCENARIOS.get(name, ("", "classroom"))  # where there is one, the method's ideas act in it
    rows = simulate([name, f"plain-{name}"], scenario, 8, seed=77)
    kernel, ours = (rows[rows["method"] == label] for label in (name, f"plain-{name}"))
    assert 0.93 < ratio_interval(ours["error"], kernel["error"]).value < 1.07
    assert ours["bytes"].tolist() == pytest.approx(kernel["bytes"].tolist(), rel=0.01)
    assert ours["coverage"].mean() == pytest.approx(kernel["coverage"].mean(), abs=0.05)
    errors = ["error", "error_median", "rmse"]  # One of them can agree to five digits by chance.
    assert (ours[errors].to_numpy() != kernel[errors].to_numpy()).any(axis=1).all()


ALTERED = {
    "constraints": lambda rings, arguments: rings * [1, 1, 0.9, 1.1],
    "weigh": lambda weights, arguments: weights * (1 + arguments[0][:, 0] % 1),
    "replenish": lambda children, arguments: arguments[0] + 0.1,
    "uncertainty": lambda covariance, arguments: 2 * covariance,
}
# MCWS never reads its old samples, and always keeps some of the new ones.
UNUSED = {("mcws", "resample"), ("mcws", "recover")}


@pytest.mark.parametrize(("name", "step"), sorted(set(product(NAMES, STEP_SHAPES)) - UNUSED))
def test_replacing_a_step_changes_the_result(name, step):
    base, alter = type(get_method(f"plain-{name}")), ALTERED.get(step, lambda points, arguments: points + 0.5)

    def replaced(self, node, *arguments):
        return alter(getattr(base, step)(self, node, *arguments), arguments)

    assert outcome(type("Mine", (base,), {step: replaced})()) != outcome(base())


@pytest.mark.parametrize("name", PAPER_NAMES)
def test_each_idea_has_a_switch_that_changes_the_result(name):
    method = get_method(f"plain-{name}")
    switches = [key for key, value in method.as_dict().items() if value is True]
    assert len(switches) == len(get_paper(name).ideas)
    bare = method.replace(**dict.fromkeys(switches, False))
    scenarios = SMALL, SMALL.replace(anchors=3, max_speed=60)  # few anchors widen the flood, and fast ones leave
    for key in switches:
        assert any(outcome(bare.replace(**{key: True}), world) != outcome(bare, world) for world in scenarios), key


@pytest.mark.parametrize(
    ("name", "bare"), [("emcl", "mcl"), ("sa-mcl", "mcl"), ("rssi-mcl", "mcb"), ("tsmcl", "mcl:hops=1")]
)
def test_with_every_idea_off_a_paper_is_its_baseline(name, bare):
    method = get_method(f"plain-{name}")
    switched_off = method.replace(**{key: False for key, value in method.as_dict().items() if value is True})
    assert outcome(switched_off, SMALL.replace(doi=0)) == outcome(get_method(f"plain-{bare}"), SMALL.replace(doi=0))


@pytest.mark.parametrize("name", [*PAPER_NAMES, "mcb"])
def test_a_class_is_short_and_imports_only_numpy_and_its_base(name):
    source = inspect.getsource(inspect.getmodule(type(get_method(f"plain-{name}"))))
    statements = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Import | ast.ImportFrom)]
    imported = [getattr(node, "module", None) or node.names[0].name for node in statements]
    assert all(module.startswith(("numpy", "mclstudy.methods.plain", "mclstudy.observations")) for module in imported)
    assert len(source.splitlines()) <= 100


def test_a_plain_method_localizes_a_log_and_joins_a_chapters_figures():
    log, anchors = ROOT / "data/examples/log.csv", ROOT / "data/examples/anchors.csv"
    ours, kernel = (localize(log, anchors, method)[["x", "y"]] for method in ("plain-mcb", "mcb"))
    assert 0 < (ours - kernel).abs().mean(axis=None) < 0.25 * kernel.std().min()
    study = Replication("emcl", 1, 5, "plain-emcl", nodes=20, anchors=4, field=140, steps=4)
    assert "plain-emcl" in set(study.results("default")["method"])


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"predict": lambda self, node, rng: node.samples[:, 0]}, r"Mine.predict returned shape \(50,\) for node"),
        ({"estimate": lambda self, *arguments: None}, "Mine.estimate returned None"),
        ({"predict": lambda self, node, rng: node.samples * np.nan}, "NaN"),
        ({"weigh": lambda self, node, samples: -np.ones(len(samples))}, "negative weight"),
        ({"predcit": lambda self, node, rng: node.samples}, "Nothing uses Mine.predcit.*Is it predict"),
        ({"predict": False}, "Mine.predict must be a function.*prediction"),
        ({"noise": -1}, "noise"),
        ({"hop_limit": lambda self, observations: 1 / 0}, r"test_plain_methods.py, line \d+: ZeroDivisionError"),
        ({"predict": lambda self, node, rng: node.samples.__iadd__(1)}, "Mine.predict changes an array.*read-only"),
        ({"weigh": lambda self, node, samples: node.rings.__imul__(1.1)}, "Mine.weigh changes an array"),
        ({"fan": lambda self, node, rng: node.past_estimates.__imul__(2)}, "Mine.fan changes an array"),
        ({"predict": lambda self, node, rng: setattr(node, "max_speed", 30)}, r"assigns to node\.max_speed"),
        ({"predicted_move": lambda self, node: None}, "Mine.predicted_move returned None"),
        ({"predict": lambda self, node: node.samples}, r"Write def predict\(self, node, rng\)"),
        ({"crossover": lambda self, node, kept, rng: kept}, "crossover is a setting of Emcl. The steps are"),
    ],
)
def test_a_slip_in_a_subclass_gets_a_plain_message(members, message):
    with pytest.raises(InputError, match=message):
        simulate([type("Mine", (plain.Emcl,), members)()], SMALL, 1, execution=Execution(jobs=1))


@pytest.mark.parametrize("members", [{"likelihood": lambda self, node, samples: 1}, {"patience": 2}])
def test_a_name_that_nothing_reads_is_pointed_out(members):
    with pytest.warns(UserWarning, match=rf"Nothing uses Mine\.{min(members)}\. The steps are.* weigh.* rounds"):
        simulate([type("Mine", (plain.Mcl,), members)()], SMALL, 1, execution=Execution(jobs=1))


def test_each_node_has_a_memory_of_its_own_that_starts_empty_in_every_run():
    class Counts(plain.Mcl):
        def constraints(self, node):
            node.memory.setdefault("seen", []).append((node.index, node.step))
            assert node.memory["seen"] == [(node.index, step) for step in range(node.step + 1)]
            return super().constraints(node)

    method = Counts()
    assert outcome(method) == outcome(method) == outcome(plain.Mcl())


@pytest.mark.parametrize("name", [name for name in NAMES if name != "mcl"])
def test_the_class_that_a_chapter_prints_runs_with_the_names_that_the_module_offers(name):
    original, names = get_method(f"plain-{name}"), {"__name__": "pasted"}
    exec(f"import numpy as np\nfrom mclstudy.plain import *\n{inspect.getsource(type(original))}", names)
    assert outcome(names[type(original).__name__]()) == outcome(original)


@pytest.mark.parametrize("name", NAMES)
def test_a_copy_of_a_methods_file_is_that_method_in_workers_too(name, tmp_path):
    kind = type(get_method(f"plain-{name}"))
    copy = f"{shutil.copy(inspect.getfile(kind), tmp_path / 'copied.py')}:{kind.__name__}"
    rows = simulate([copy, f"plain-{name}"], SMALL.replace(samples=20), 2, execution=Execution(jobs=2))
    assert rows["error"].tolist()[:2] == rows["error"].tolist()[2:]
    assert plot_step(copy, SMALL, step=5).table.equals(plot_step(kind, SMALL, step=5).table)


@pytest.mark.parametrize("name", NAMES)
def test_a_difference_in_the_last_bit_does_not_grow(name):
    """Processors and browsers round a matrix product differently."""
    base = type(get_method(f"plain-{name}"))
    nudged = type("Nudged", (base,), {"estimate": lambda *given: np.nextafter(base.estimate(*given), 0)})
    ours, theirs = simulate([nudged, base], get_scenario("classroom", nodes=25, steps=30), 1)["error"]
    assert ours == theirs


def test_a_sample_count_that_the_scenario_overrides_is_pointed_out():
    many = type("Many", (plain.Mcl,), {"samples": 400})
    for show in (lambda world: simulate([many], world, 1), lambda world: plot_step(many, world, step=3)):
        with pytest.warns(UserWarning, match="Many asks for 400 samples, but this scenario gives every method 20"):
            show(SMALL.replace(samples=20))


def test_objects_in_a_list_are_labelled_by_their_settings():
    mine = type("Mine", (plain.Mcl,), {})
    rows = simulate([plain.Mcl(), mine(rounds=2), mine(rounds=3)], SMALL, 1)
    assert rows["method"].tolist() == ["plain-mcl", "Mine:rounds=2", "Mine:rounds=3"]


def test_a_copy_of_any_step_runs_with_the_names_that_the_module_offers():
    offered = {"np", "len", "float", *plain.__all__}
    for name in STEP_SHAPES:
        assert set(inspect.getclosurevars(getattr(plain.Mcl, name)).globals) <= offered


def test_a_setting_is_changed_by_assignment_in_a_subclass_or_by_name():
    class Quiet(plain.Emcl):
        noise = 0.1

    assert outcome(Quiet()) == outcome(get_method("plain-emcl:noise=0.1")) != outcome(plain.Emcl())
