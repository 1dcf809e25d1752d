"""One run has no intervals, and a figure whose axes follow the intervals must still be drawn."""

import pytest

from mclstudy.chapters.mcws.figures import readings_plot
from mclstudy.chapters.tsmcl.figures import effort_plot
from mclstudy.experiments.published import read_table


@pytest.mark.parametrize(("experiment", "plot"), [("mcws/samples", readings_plot), ("tsmcl/effort", effort_plot)])
def test_the_axes_contain_the_points(experiment, plot):
    drawn = plot(read_table(experiment).query("run == 0"))
    assert drawn.table["low"].isna().all()
    bottoms, tops = zip(*(axes.get_ylim() for axes in drawn.figure.axes), strict=True)
    assert min(bottoms) < drawn.table["error"].min() < drawn.table["error"].max() < max(tops)
