"""What the figures draw, read back from their axes and held to closed forms."""

import itertools
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import colors, pyplot
from matplotlib.figure import Figure

import mcl
from mcl.report.charts import saving, style
from mcl.report.files import FIGURE_FORMATS
from tests.report.studies import finished

LINEAR = """
years: {from: 2030, to: 2034}
parameters:
  a: {dist: uniform, min: 0, max: 20}
  b: {dist: uniform, min: 0, max: 10}
  idle: {dist: uniform, min: 0, max: 1}
technologies:
  y:
    unit: $/t$
    learning_rate: 0
    components:
      first: {cost: 50 + a}
      second: {cost: 20 - b}
outputs:
  z: a - 2 * (year - 2030)
targets:
  low: {output: z, below: 4}
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with mcl.open_results(finished(tmp_path_factory.mktemp("plots") / "linear", LINEAR)) as results:
        yield results


@pytest.fixture
def ax():
    return Figure().add_subplot()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def row_names(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def test_fan(results, ax):
    assert mcl.plot_fan(results, ax=ax) is ax
    median, base, target = (line.get_ydata() for line in ax.lines)
    assert median == pytest.approx([10, 8, 6, 4, 2], abs=0.02)
    assert (list(base), list(target)) == ([10, 8, 6, 4, 2], [4] * 5)
    for band, ends in zip(ax.collections, ([-7, 19], [-3, 15]), strict=True):
        assert band.get_paths()[0].get_extents().intervaly == pytest.approx(ends, abs=0.02)
    assert legend(ax) == ["median", "50%", "90%", "base case", "target"]


def test_distribution(results, ax):
    shares, edges, _ = mcl.plot_distribution(results, "z", year=2031, ax=ax).patches[0].get_data()
    assert edges[[0, -1]] == pytest.approx([-2, 18], abs=0.05)
    assert shares == pytest.approx(np.diff(edges) / 20, abs=0.002)


def test_break_even(results, ax):
    assert mcl.plot_break_even(results, ax=ax).lines[0].get_ydata() == pytest.approx(
        [0.2, 0.3, 0.4, 0.5, 0.6], abs=0.002
    )


def test_ranking_marks_what_is_zero(results, ax):
    mcl.plot_ranking(results, "y", ax=ax)
    assert row_names(ax) == ["a", "b", "idle"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.8, 0.2, 0] * 2, abs=0.005)
    assert [text.get_text() for text in ax.texts] == ["0.80", "0.20", "≈ 0"]
    bar = ax.collections[0].get_segments()[0][:, 0]
    assert np.ptp(bar) == pytest.approx(2 * results.sensitivity["ST_conf"].sel(output="y", input="a", year=2034).item())


def test_ranking_by_year(results, ax):
    mcl.plot_ranking_by_year(results, "y", ax=ax)
    assert legend(ax) == ["a", "b"]
    assert np.array([line.get_ydata() for line in ax.lines]) == pytest.approx(np.outer([0.8, 0.2], [1] * 5), abs=0.005)


def test_response(results, ax):
    x, median = mcl.plot_response(results, "y", "b", ax=ax).lines[0].get_data()
    assert median == pytest.approx(80 - x, abs=0.5)
    assert mcl.plot_response(results, "y", ax=Figure().add_subplot()).get_xlabel() == "a"


def test_tornado(results, ax):
    mcl.plot_tornado(results, "y", ax=ax)
    assert row_names(ax) == ["a", "b"]
    assert [bar.get_x() + bar.get_width() for bar in ax.patches] == pytest.approx([66, 79.5, 84, 70.5])
    sides = {text.get_text(): text.get_position()[0] > 75 for text in ax.texts}
    assert sides == {"1": False, "19": True, "0.5": True, "9.5": False}


def test_a_tornado_names_the_share_that_gives_its_bar(run, ax):
    mcl.plot_tornado(run("""
        years: {from: 2030, to: 2031}
        technologies:
          y:
            cost: 100
            market: {initial: 1, growth: 100%}
            shares: {dist: dirichlet, concentration: 30}
            components: {fixed: {share: 50%, learning_rate: 0}, falling: {share: 50%, learning_rate: 50%}}
    """), ax=ax)  # fmt: skip
    row = row_names(ax).index("share of y's fixed")
    shares = [float(text.get_text().rstrip("%")) for text in ax.texts if text.get_position()[1] == row]
    assert [75 + bar.get_width() for bar in ax.patches[row::2]] == pytest.approx(50 + np.array(shares) / 2, abs=0.05)


def test_a_structure_that_never_changes_is_shown_once(results, ax):
    assert [bar.get_width() for bar in mcl.plot_structure(results, ax=ax).patches] == [60, 15]
    assert row_names(ax) == ["first", "second"]


def test_structure(run, ax):
    layers = mcl.plot_structure(run(LINEAR.replace("20 - b", "20 - b - (year - 2030)"), samples=128), ax=ax).collections
    assert [tuple(layer.get_paths()[0].get_extents().intervaly) for layer in layers] == [(0, 60), (60, 75)]
    assert legend(ax) == ["first", "second"]


def test_convergence(results, ax):
    sizes, gaps = mcl.plot_convergence(results, ax=ax).lines[1].get_data()
    final = results.bands["z"].sel(quantile=0.5, year=2034).item()
    assert gaps[:-1] == pytest.approx([np.median(results.samples["z"][:n, -1]) - final for n in sizes[:-1]])


def test_what_must_be_true(results, ax):
    (frame,) = mcl.plot_what_must_be_true(results, ax=ax).patches
    assert frame.get_x() + frame.get_width() == pytest.approx(12, abs=0.2)


def test_comparison(results, ax, tmp_path):
    other = finished(tmp_path / "other", LINEAR.replace("50 + a", "60 + a"))
    mcl.plot_comparison([results, other], "y", ax=ax)
    assert legend(ax) == ["linear", "other"]
    assert [line.get_ydata()[0] for line in ax.lines] == pytest.approx([75, 85], abs=0.1)


def test_without_axes_it_makes_a_pyplot_figure_and_a_refusal_leaves_none(results, run):
    figure = mcl.plot_fan(results.path.parent).figure
    with pytest.raises(mcl.MclError, match="needs two or more years"):
        mcl.plot_fan(run("outputs: {y: 1}"))
    assert pyplot.get_fignums() == [figure.number]
    pyplot.close(figure)


@pytest.mark.parametrize(
    ("plot", "arguments", "message"),
    [
        (mcl.plot_fan, {"output": "yy"}, "Did you mean `y`"),
        (mcl.plot_fan, {"ax": "left"}, "expected one matplotlib Axes"),
        (mcl.plot_ranking, {"year": "2030"}, "2030 to 2034"),
        (mcl.plot_response, {"input": "q"}, "no uncertain input `q`"),
        (mcl.plot_structure, {"cost": "z"}, "no cost with parts `z`"),
        (mcl.plot_break_even, {"target": 3}, "expected a name"),
    ],
)
def test_bad_arguments(results, plot, arguments, message):
    with pytest.raises(mcl.MclError, match=message):
        plot(results, **arguments)


def test_files_in_each_format_keep_dollars_as_text(results, tmp_path):
    ax = mcl.plot_fan(results, "y", ax=style.axes())
    for kind in FIGURE_FORMATS:
        saving.save(ax, tmp_path / f"fan.{kind}")
    assert "y ($/t$)" in [node.text for node in ElementTree.parse("fan.svg").iter()]
    assert (pdf := (tmp_path / "fan.pdf").read_bytes()).startswith(b"%PDF") and b"/Type3" not in pdf
    assert pyplot.imread("fan.png").shape[1] == 1380


def test_letters_that_the_font_lacks_are_reported(tmp_path, caplog):
    (ax := style.axes()).set_xlabel("电解槽")
    saving.save(ax, tmp_path / "name.svg")
    assert not caplog.text
    saving.save(ax, tmp_path / "name.pdf")
    assert "lacks some letters" in caplog.text


def test_lines_differ_in_both_colour_and_dashes_from_their_neighbours():
    for a, b in itertools.pairwise(map(style.line_style, range(8))):
        assert not colors.same_color(a["color"], b["color"]) and a["linestyle"] != b["linestyle"]


@pytest.mark.parametrize(("size", "layout"), [((7, 2.4), "constrained"), ((6.4, 4.8), None)])
def test_three_fans_side_by_side_keep_to_their_own_panels(results, size, layout):
    figure = Figure(figsize=size, layout=layout)
    panels = [mcl.plot_fan(results, output, ax=ax) for output, ax in zip("zyz", figure.subplots(1, 3), strict=True)]
    figure.draw_without_rendering()
    for left, right in itertools.pairwise(panels):
        assert not left.get_tightbbox().overlaps(right.get_tightbbox())
    for ax in panels:
        box = ax.get_legend().get_window_extent()
        assert ax.bbox.containsx(box.x0) and ax.bbox.containsx(box.x1) and ax.bbox.containsy(box.y1)
        assert not ax.transData.transform_path(ax.collections[0].get_paths()[0]).intersects_bbox(box)
        assert ax.get_position().width > 0.18 and ax.get_position().height > 0.6


def test_a_panel_keeps_the_spacing_and_the_shared_scale_of_its_figure(results):
    figure = Figure()
    left, right = figure.subplots(1, 2, sharey=True)
    figure.subplots_adjust(wspace=0)
    mcl.plot_fan(results, "y", ax=left), mcl.plot_fan(results, "z", ax=right)
    assert figure.subplotpars.wspace == 0
    assert left.get_ylim()[0] < -7 and left.get_ylim()[1] > 85
