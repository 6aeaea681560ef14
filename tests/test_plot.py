import re

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver
from numpy.testing import assert_allclose

import ellipcav as ec

from .support import PAPER_OPTIONS, ellipse_rule


@pytest.fixture
def ax():
    return Figure(layout="constrained").add_subplot()


def test_the_charts_plot_the_values_under_labels_that_do_not_overlap(cavity, ax):
    assert ec.plot.mode_chart(cavity, cavity.spectrum(count=8), against="aspect", ax=ax) is ax
    aspect, gigahertz = ax.lines[2].get_data()
    assert_allclose(
        gigahertz * 1e9, cavity.replace(b=cavity.a * aspect).frequency(ax.lines[2].get_label())
    )
    assert np.diff(sorted(text.get_position()[1] for text in ax.texts[:8])).min() > 0.05
    ax.figure.draw_without_rendering()

    u0, values = ec.plot.quality_chart(cavity, "oTE111", shape_factor=True).lines[0].get_data()
    assert_allclose(
        values, ec.Cavity.from_u0(cavity.a, u0, cavity.length).losses("oTE111").shape_factor
    )
    pyplot.close()


def test_a_cross_section_shows_arrows_wall_and_sample(cavity, ax):
    ec.plot.cross_section(cavity, "eTE112", field="H", sample=ec.Sample((1e-3, 2e-3, 1e-3)), ax=ax)
    arrows = next(part for part in ax.collections if isinstance(part, Quiver))
    field = cavity.fields("eTE112", arrows.X * 1e-3, arrows.Y * 1e-3, 14e-3)[1].imag
    assert_allclose(arrows.U, field[:, 0] / abs(field).max(), atol=1e-3)
    assert_allclose(
        [(patch.get_width(), patch.get_height()) for patch in ax.patches], [(1, 2), (21, 13)]
    )
    ax.figure.draw_without_rendering()


@pytest.mark.parametrize("b", [6.5e-3, 10.5e-3, 14e-3, 0.3e-3])
@pytest.mark.parametrize(
    ("label", "count"),
    [("eTM011", 0), ("eTE021", 2), ("eTE111", 1), ("oTE321", 4), ("eTM431", 6), ("oTM221", 3)],
)
def test_the_axial_field_vanishes_on_the_nodal_lines(cavity, b, label, count, ax):
    cavity = cavity.replace(b=b)
    ec.plot.cross_section(cavity, label, z=7e-3, nodal_lines=True, ax=ax)
    (lines,) = (part for part in ax.collections if "_z = 0" in part.get_label())
    assert len(lines.get_segments()) == count
    assert ax.get_legend().get_texts()[0].get_text() == lines.get_label()

    def axial(x, y):
        return np.abs(cavity.fields(label, x, y, 7e-3)["TE" in label][..., 2])

    peak = axial(*ellipse_rule(cavity.a, cavity.b)[:2]).max()
    for curve in lines.get_segments():
        assert np.all(axial(*curve.T * 1e-3 * (1 - 1e-14)) < 1e-10 * peak)


def test_a_guide_has_nodal_lines_too(ax):
    guide = ec.Waveguide(10.5e-3, 6.5e-3)
    ec.plot.cross_section(guide, "eTE11", frequency=12e9, nodal_lines=True, ax=ax)
    (minor_axis,) = ax.collections[-1].get_segments()
    assert_allclose(minor_axis[[0, -1]], [[0, -6.5], [0, 6.5]], atol=1e-14)


def test_a_nodal_plane_is_named_and_not_drawn_as_noise(cavity, ax):
    ec.plot.cross_section(cavity, "eTE112", ax=ax)
    assert not ax.collections
    assert "vanishes" in ax.texts[0].get_text()


@pytest.mark.parametrize("sizes", [(1, 0.6, 2), (1e-3, 1, 50), (1, 1, 0.1)])
@pytest.mark.parametrize("label", ["eTM010", "oTE212"])
def test_every_picture_renders_for_awkward_shapes(sizes, label):
    figure, cavity = Figure(), ec.Cavity(*sizes)
    drawn = [
        ec.plot.cross_section(cavity, label, field="H", z=0, ax=figure.add_subplot(221)),
        ec.plot.axial_cut(
            cavity, label, plane="yz", offset=cavity.a / 100, ax=figure.add_subplot(222)
        ),
        ec.plot.arrows_3d(cavity, label, ax=figure.add_subplot(223, projection="3d")),
    ]
    figure.draw_without_rendering()
    assert all(axes.collections and label[:3] in axes.get_title() for axes in drawn)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("cross_section", {"field": "B"}, "field = 'B'"),
        ("cross_section", {"z": 14.0}, "z = 14"),
        ("axial_cut", {"plane": "xy"}, "plane = 'xy'"),
        ("arrows_3d", {}, 'projection="3d"'),
        ("mode_chart", {"against": "b"}, "against = 'b'"),
        ("quality_chart", {"span": (0, 1)}, "u0 = 0"),
    ],
)
def test_bad_options(cavity, ax, name, options, message):
    with pytest.raises(ValueError, match=message):
        getattr(ec.plot, name)(cavity, "eTE111", ax=ax, **options)


def curves_of(ax):
    return {line.get_label(): line for line in ax.lines if not line.get_label().startswith("_")}


def modes_in_window(cavity, ax):
    """By the spectrum of each of many shapes."""
    low, high = np.array(ax.get_ylim()) * 1e9
    shapes = (cavity.replace(b=cavity.a * aspect) for aspect in np.linspace(*ax.get_xlim(), 60))
    return {label for each in shapes for label in each.spectrum(f_min=low, f_max=high).labels}


@pytest.mark.parametrize("band", [None, (20e9, 23e9)])
def test_a_chart_draws_every_mode_that_enters_its_window(cavity, ax, band):
    ec.plot.mode_chart(cavity, against="aspect", span=(0.3, 1), band=band, ax=ax)
    assert set(curves_of(ax)) == modes_in_window(cavity, ax)


@pytest.mark.parametrize(
    ("line", "least"),
    [
        (f"spectrum {PAPER_OPTIONS} --f-max 30GHz", 44),
        ("design eTE112=14GHz --a 10.5mm --b 6.5mm", 3),
    ],
)
def test_so_do_the_commands_charts(line, least, command, tmp_path, monkeypatch):
    drawn, chart = [], ec.plot.mode_chart
    monkeypatch.setattr(
        ec.plot,
        "mode_chart",
        lambda cavity, **options: drawn.append((cavity, options["ax"])) or chart(cavity, **options),
    )
    status, out, _ = command(line, "--plot", tmp_path / "chart.svg")
    curves = set(curves_of(drawn[0][1]))
    assert (status, len(curves) >= least) == (0, True)
    assert curves == modes_in_window(*drawn[0]) >= set(re.findall(r"[eo]T[EM]\d+", out))


@pytest.mark.parametrize("limits", [{"ylim": (12, 16)}, {"ylim": (5, 40)}, {"xlim": (0.4, 0.7)}])
def test_labels_stay_on_their_curves_when_the_view_changes(cavity, ax, limits):
    ec.plot.mode_chart(cavity, against="aspect", ax=ax).set(**limits)
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    for line, name in zip(curves_of(ax).values(), ax.texts, strict=False):
        x, y = line.get_data()
        assert name.get_visible() == np.any((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
        if name.get_visible():
            assert name.xy[1] == pytest.approx(np.interp(name.xy[0], x, y))
            assert left - 1e-9 <= name.xy[0] <= right + 1e-9
            assert bottom - 1e-9 <= name.xy[1] <= top + 1e-9


@pytest.mark.parametrize(
    ("picture", "label", "options", "outward"),
    [
        ("cross_section", "eTM110", {}, lambda x, y: (x, y, 14, (0, 0, 1))),
        ("axial_cut", "eTE112", {}, lambda x, z: (x, 0, z, (0, -1, 0))),
        ("axial_cut", "oTE112", {"plane": "yz"}, lambda y, z: (0, y, z, (1, 0, 0))),
    ],
)
def test_a_dot_points_out_of_the_page_and_a_cross_into_it(
    cavity, ax, picture, label, options, outward
):
    getattr(ec.plot, picture)(cavity, label, ax=ax, **options)
    scatters = [part for part in ax.collections if isinstance(part, PathCollection)]
    for marker, sign in ((r"$\odot$", 1), (r"$\otimes$", -1)):
        shape = ax.scatter([], [], marker=marker).get_paths()[0].vertices
        (drawn,) = (
            each for each in scatters if np.array_equal(each.get_paths()[0].vertices, shape)
        )
        *point, normal = outward(*drawn.get_offsets().data.T)
        field = cavity.fields(label, *(np.multiply(axis, 1e-3) for axis in point))[0].real
        assert len(field) > 10
        assert np.all(sign * field @ normal > 0)


def test_a_dense_chart_has_names_and_each_family_its_colour(cavity):
    dense = ec.plot.mode_chart(cavity, band=(0, 45e9), ax=Figure().add_subplot())
    assert 10 < sum(name.get_visible() for name in dense.texts) < len(dense.lines) / 3
    other = ec.plot.quality_chart(cavity, ["oTM110", "eTE111"], ax=Figure().add_subplot())
    pairs = {
        (line.get_label()[:3], line.get_color()) for line in dense.lines[:-1] + other.lines[:2]
    }
    assert len(pairs) == len({colour for _, colour in pairs}) == 4
