"""TSMCL's diagrams, drawn with its own kernels and settings."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns

from mclstudy.methods.kernels.sampler import BATCH, Sampler, move_within_disc
from mclstudy.methods.tsmcl.method import Tsmcl
from mclstudy.methods.tsmcl.tabu import TABU_LENGTH, Search, require_band, tabu_search
from mclstudy.plots.maps import as_map, draw_anchors, draw_circle
from mclstudy.plots.results import Plot
from mclstudy.plots.theme import BLUE, GREY, INK, REGION, colour_of, legend_above, new_figure
from mclstudy.support.randomness import stream
from mclstudy.world.network import Network
from mclstudy.world.scenario import Scenario

f32 = np.float32
_RANGE, _FIELD, _SPEED = 1000.0, 4000.0, 50.0


def start_diagram() -> Plot:
    """The paper's Figure 1: the first samples of a vehicle that hears one, two or three anchors."""
    places, vehicle = np.array([[1500.0, 1700], [2500, 1700], [2000, 2566]]), [2000.0, 2000]
    figure, panels = new_figure(1, 3, (7.4, 2.9))
    rows = []
    for count, axes in enumerate(panels, start=1):
        scenario = Scenario(nodes=count + 1, anchors=count, field=_FIELD, radio_range=_RANGE, steps=1)
        observations = Network(scenario, 0, paths=np.vstack([places[:count], vehicle])[None]).observations()
        samples, estimates = next(Tsmcl(samples=600).track(observations, stream(0, 0, "diagram")))
        axes.plot(*samples[0], ".", color=colour_of("tsmcl"), markersize=2, label="First samples")
        for place in places[:count]:
            draw_circle(axes, place, _RANGE)
        draw_anchors(axes, places[:count], "Roadside unit")
        as_map(axes, (450, 3550, 650, 3620), labelled=False)
        axes.set_title(f"({'abc'[count - 1]}) {('One unit', 'Two units', 'Three units')[count - 1]}")
        rows.append((count, np.sqrt(estimates.covariance[0, 0, ::2].sum())))
    legend_above(figure)
    return Plot(figure, pd.DataFrame(rows, columns=["units heard", "RMS radius of the samples (m)"]))


def road_diagram(network: Network) -> Plot:
    """The units, their discs and the vehicles' tracks, on a road or in a field."""
    scenario = network.scenario
    units, (length, width), reach = network.paths[0, : scenario.anchors], scenario.field_size, scenario.radio_range
    figure, axes = new_figure(size=(7.6, 2.4) if length > 2 * width else (5.6, 5.2))
    for unit in units:
        draw_circle(axes, unit, reach, linewidth=0.7)
    axes.plot(*network.truth.transpose(2, 0, 1), color=colour_of("tsmcl"), linewidth=0.6)
    axes.plot(*network.truth[0].T, ".", color=colour_of("tsmcl"), label="Vehicle", zorder=6)
    draw_anchors(axes, units, "Roadside unit")
    margin = max(1.1 * reach - width / 2, 0)
    as_map(axes, (-reach / 4, length + reach / 4, -margin, width + margin) if margin else (0, length, 0, width))
    legend_above(figure)
    return Plot(figure, pd.DataFrame(units, columns=["unit's x (m)", "unit's y (m)"]))


def flow_chart(method: Tsmcl) -> Plot:
    """The paper's Figure 2, with the constants that the kernel uses."""
    steps = [
        "1. Take a predicted sample. It is the best so far.\nEmpty the tabu list.",
        "2. Draw two neighbours by (4),\nand again where one is tabu.",
        f"3. Does one weigh more than {method.aspiration:g}?",
        f"4. Put the heavier one on the tabu list,\nwhich keeps the last {TABU_LENGTH}.",
        f"5. Does it meet (5), or was this\nstep {method.search_steps} of the search?",
        "6. Output a point in the sample's place.",
    ]
    figure, axes = new_figure(size=(6.6, 4.8))
    axes.set(xlim=(-1, 1), ylim=(len(steps) - 0.6, -0.45))
    axes.set_axis_off()
    boxes = []
    for row, text in enumerate(steps):
        frame = {"boxstyle": "round,pad=0.45", "facecolor": REGION if "?" in text else "white", "edgecolor": GREY}
        boxes.append(axes.text(0, row, text, ha="center", va="center", bbox=frame))

    def join(start: int, end: int, leave: tuple[float, float], enter: tuple[float, float], path: str) -> None:
        arrow: dict[str, Any] = {"arrowstyle": "-|>", "color": INK, "shrinkA": 5, "shrinkB": 5, "connectionstyle": path}
        axes.annotate("", enter, leave, xycoords=boxes[end], textcoords=boxes[start], arrowprops=arrow)

    for row in range(len(steps) - 1):
        join(row, row + 1, (0.5, 0), (0.5, 1), "arc3")
    join(2, 5, (1, 0.5), (1, 0.5), "arc,angleA=0,angleB=0,armA=90,armB=65")
    join(4, 1, (0, 0.5), (0, 0.5), "arc,angleA=180,angleB=180,armA=85,armB=85")
    for x, y, text in (
        (0.03, 2.45, "no"),
        (0.03, 4.62, "yes"),
        (0.68, 3.4, "yes: it is the\nbest so far"),
        (-0.7, 2.5, "no"),
    ):
        axes.text(x, y, text, va="center", fontstyle="italic")
    return Plot(figure, pd.DataFrame({"step": [" ".join(text.split()) for text in steps]}))


def _hearing(method: Tsmcl, units: np.ndarray) -> tuple[Search, Sampler]:
    search = Search.create(method.rules((_FIELD, _FIELD), _RANGE), len(units))
    for x, y in units:
        require_band(search, f32(x), f32(y), f32(0), f32(_RANGE * (method.weight != "peaked")), search.rules.softness)
    return search, Sampler.create(BATCH, 1, stream(0, 0, "diagram"))


def weights_diagram(method: Tsmcl) -> Plot:
    """Each range-free weight along the line through two units that are one radio range apart."""
    units, along = np.array([[1500.0, 2000], [2500, 2000]]), np.linspace(800, 3200, 4 * BATCH)
    table = pd.DataFrame({"Place (m)": along - 2000})
    for weight in ("binary", "graded", "peaked"):
        search, sampler = _hearing(method.replace(weight=weight, search_steps=0), units)
        weights = []
        for batch in along.reshape(-1, BATCH):
            sampler.state.x[:], sampler.state.y[:] = batch, 2000
            tabu_search(search, sampler, BATCH)
            weights.append(search.work.sample_weight.astype(float))
        table[weight.capitalize()] = np.concatenate(weights)
    figure, axes = new_figure(size=(6.6, 3.0))
    shapes = table.set_index("Place (m)")
    sns.lineplot(shapes / shapes.max(), palette=[GREY, BLUE, colour_of("tsmcl")], ax=axes)
    axes.get_legend().remove()
    draw_anchors(axes, units - 2000, "Roadside unit")
    axes.set_ylabel("Weight, as a share of its greatest")
    legend_above(figure)
    return Plot(figure, table)


def segment_diagram(angle: float = 0.9) -> Plot:
    """The sector, triangle and segment of the derivation of the overlap's radius, in radio ranges."""
    c, s, arc = np.cos(angle), np.sin(angle), np.linspace(-angle, angle, 60)
    figure, axes = new_figure(size=(5.2, 3.4))
    axes.fill(np.cos(arc), np.sin(arc), color=REGION, label="Segment")
    axes.fill([0, c, c], [0, s, -s], facecolor="#F3E6D3", edgecolor=INK, linewidth=0.8, label="Triangle")
    for centre in (0, 2 * c):
        draw_circle(axes, np.array([centre, 0]), 1)
    axes.plot([0, c], [0, 0], ":", color=INK, linewidth=1)
    axes.plot(0.22 * np.cos(arc[30:]), 0.22 * np.sin(arc[30:]), color=INK, linewidth=0.8)
    axes.plot(c, 0, "o", color=INK, markersize=4, label="Centre")
    draw_anchors(axes, np.array([[0, 0], [2 * c, 0]]), "Unit")
    for x, y, name in ((0.29, 0.12, r"\theta"), (c / 2 + 0.05, -0.09, "c"), (c + 0.07, s / 2, "s"), (0.23, 0.45, "1")):
        axes.text(x, y, f"${name}$", ha="center", va="center")
    as_map(axes, (-1.05, 2 * c + 1.05, -1.05, 1.05), labelled=False)
    legend_above(figure)
    return Plot(figure, pd.DataFrame({"angle": [angle], "c": [c], "s": [s]}))


def search_diagram(methods: Mapping[str, Tsmcl]) -> Plot:
    """One batch of predicted samples at the edge of a unit's disc, before and after each method's search."""
    unit, old_sample = np.array([2000.0, 2000]), np.array([975.0, 2000])
    figure, panels = new_figure(1, len(methods), (7.2, 4.1), sharex=True, sharey=True)
    rows = []
    for axes, (title, method) in zip(panels, methods.items(), strict=True):
        search, sampler = _hearing(method, unit[None])
        sampler.state.x[:], sampler.state.y[:] = old_sample
        move_within_disc(sampler, f32(_SPEED))
        before = np.array([sampler.state.x, sampler.state.y], float)
        with np.errstate(over="ignore"):
            tabu_search(search, sampler, BATCH)
        after = np.array([sampler.state.x, sampler.state.y], float)

        draw_circle(axes, unit, _RANGE, fill=True, color=REGION, label="The unit's disc")
        draw_circle(axes, old_sample, _SPEED, color=INK, linestyle=":", label="Top speed", zorder=4)
        axes.plot(*np.stack([before, after]).transpose(1, 0, 2), color=GREY, linewidth=0.5, alpha=0.5)
        axes.plot(*before, "o", color=GREY, markerfacecolor="white", markersize=4.5, label="Predicted")
        axes.plot(*after, ".", color=colour_of("tsmcl"), markersize=4.5, label="After the search")
        as_map(axes, (850, 1300, 1750, 2250))
        axes.set_title(title)
        axes.label_outer()
        inside = [int(np.sum(np.linalg.norm(points.T - unit, axis=1) <= _RANGE)) for points in (before, after)]
        too_far = int(np.sum(np.linalg.norm(after.T - old_sample, axis=1) > _SPEED + 0.01))
        rows.append((title, BATCH, *inside, too_far, sampler.state.drawn))
    legend_above(figure)
    columns = ["reading", "samples", "inside before", "inside after", "beyond the top speed", "neighbours drawn"]
    return Plot(figure, pd.DataFrame(rows, columns=columns))
