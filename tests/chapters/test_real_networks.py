"""The radio's fit, and what the chapter on real networks says of its rows."""

import numpy as np
import pandas as pd
import pytest

from mclstudy import Network, get_scenario
from mclstudy.chapters.real_networks import headline, measurements
from mclstudy.chapters.real_networks.links import anchors_in_range, site_of
from mclstudy.chapters.real_networks.radio_fit import fit_radio
from mclstudy.chapters.real_networks.unaided import as_tables
from mclstudy.experiments.findings import read_published
from mclstudy.experiments.published import read_points, read_table
from mclstudy.methods.emcl.method import flood_hops


def test_the_fit_finds_the_constants_of_a_simulated_radio():
    true = {
        "radio_range": 14,
        "path_loss_exponent": 4,
        "shadowing": 6,
        "lasting_share": 0.7,
        "shadow_length": 0.1,
        "gain_spread": 1,
        "floor_margin": 3,
    }
    scenario = get_scenario("realistic", mobility="still", nodes=200, field=45, steps=4, rssi_at_1m=-40, **true)
    fit = fit_radio(site_of(Network(scenario, 3)))._asdict()
    assert fit.pop("rssi_at_1m") == pytest.approx(-40, abs=3)
    assert fit.pop("shadow_length") == pytest.approx(true.pop("shadow_length"), rel=0.4)
    assert fit == pytest.approx(true, rel=0.15)


def test_the_scenarios_have_the_radio_that_was_fitted():
    fit, replay, realistic = read_published("sites").table("fit").iloc[0], *map(get_scenario, ("replay", "realistic"))
    assert fit["radio_range"] == measurements.FITTED_RANGE
    for key, value in fit.drop("radio_range").items():
        assert getattr(replay, key) == pytest.approx(value, rel=0.01)
        assert key == "rssi_at_1m" or getattr(realistic, key) == getattr(replay, key)
    stretch = 10 * fit["path_loss_exponent"] * np.log10(realistic.radio_range / fit["radio_range"])
    assert realistic.rssi_at_1m == pytest.approx(fit["rssi_at_1m"] + stretch, abs=0.1)


def test_methods_that_were_told_different_ranges_are_compared_in_metres():
    rows = pd.DataFrame(
        {"method": method, "radio_range": told, "seed": 1, "run": run, "error": metres * (1 + run) / told}
        for method, told, metres in (("mcl", 10, 5), ("emcl", 5, 4), ("mcb", 20, 5))
        for run in range(4)
    )
    rows = measurements.in_metres(rows)
    assert headline.against(rows, "emcl", "mcl") == "20% less error than MCL"
    assert headline.against(rows, "mcl", "emcl") == "25% more error than EMCL"
    assert headline.against(rows, "mcb", "mcl") == "about as much error as MCL"


def test_the_published_replay_says_what_the_prose_was_written_for():
    rows = headline.replay_rows()
    disc, measured = (headline.ratio(rows, "emcl", "mcl", radio=radio) for radio in ("disc", "measured"))
    assert disc.high < 0.8 < measured.low
    assert headline.ratio(rows, "mcl", "centroid", radio="disc").high < 0.8
    assert headline.ratio(rows, "mcl", "centroid", radio="measured").low > 0.9


def test_anchors_in_range_are_counted_where_the_nodes_are():
    # Of two ordinary nodes, one is within range of both anchors and the other of neither.
    scenario = get_scenario(nodes=4, anchors=2, steps=2, radio_range=10)
    paths = np.tile([[0.0, 0.0], [20.0, 0.0], [10.0, 0.0], [400.0, 400.0]], (2, 1, 1))
    assert anchors_in_range([Network(scenario, 1, paths=paths)], 2) == 1


def test_the_matched_replay_has_the_anchors_in_range_and_the_flood_of_emcls_own_scenario():
    own = get_scenario("emcl")
    in_paper = anchors_in_range((Network(own, 1, run) for run in range(10)), own.anchors)
    counted = read_published("sites").table("anchors").set_index("anchors")["in_range"]
    assert (counted - in_paper).abs().idxmin() == measurements.MATCHED.anchors
    assert counted[measurements.SPARSE.anchors] == pytest.approx(in_paper / 2, rel=0.1)
    for name in ("matched", "matched-tuning"):
        emcl = [stored.point.method for stored in read_points(f"real-networks/{name}") if stored.point.label == "emcl"]
        assert {method.hops for method in emcl} == {flood_hops(own.anchors * own.coverage)}


def test_with_few_anchors_neither_radio_gives_emcls_claimed_gain():
    matched, sparse = (measurements.in_metres(read_table(f"real-networks/{name}")) for name in ("matched", "sparse"))
    for radio in ("disc", "measured"):
        gain = headline.ratio(matched, "emcl", "mcl", radio=radio)
        assert 0.75 < gain.low < gain.high < 1
        assert headline.ratio(sparse, "emcl", "mcl", radio=radio).low > gain.high


def test_without_the_data_other_parameters_get_the_published_runs_and_a_notice(monkeypatch, tmp_path):
    monkeypatch.setenv("MCLSTUDY_DATA", str(tmp_path))
    assert measurements.at_hand(5, 1, "") == (5, 1, [], "")
    *served, notice = measurements.at_hand(50, 7, "mcb:hops=1")
    assert served == [30, 1, []] and "download_grenoble" in notice


def test_the_tables_for_localize_hold_no_true_position_but_the_anchors():
    network = Network(get_scenario(nodes=12, anchors=3, field=80, steps=2, mobility="still", signal="rssi"), 3)
    log, anchors, truth = as_tables(network)
    assert list(log) == ["time", "node", "peer", "rssi"] and len(log) == len(network.observations().rssi)
    assert (anchors[["x", "y"]].to_numpy() == network.paths[0, :3]).all()
    assert (truth[["x", "y"]].to_numpy() == network.truth.reshape(-1, 2)).all()
