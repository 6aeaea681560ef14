import pickle

import pytest

import ellipcav as ec

from .support import FAMILIES, whole_numbers


@pytest.mark.parametrize(
    ("text", "label"),
    [
        *(
            (text, "eTE111")
            for text in ("eTE111", "ete111", "ETE111", "eTE_111", "TEe111", " eTE 111 ")
        ),
        *(
            (text, "eTE111")
            for text in ("eTE1,1,1", "eTE(1, 1, 1)", "eTE 1 1 1", "ₑTE₁₁₁", "_eTE_{111}")
        ),
        *((text, "eTE111") for text in ("TE111e", "TE111 (even)", "TE_{111}^{e}", "even TE111")),
        *(
            (text, "oTE111")
            for text in (r"$\mathrm{TE}^o_{111}$", "TE111_odd", "TE₁₁₁ᵒ", "o-TE111")
        ),
        ("TEc11", "eTE11"),
        ("TEs11", "oTE11"),
        ("TM_s21", "oTM21"),
        ("TM010", "eTM010"),
        ("te01", "eTE01"),
        ("eTE1,1,12", "eTE1,1,12"),
        ("oTM12,3", "oTM12,3"),
    ],
)
def test_spellings(text, label):
    assert ec.Mode.parse(text).label == label


def test_every_label_parses_back(rng):
    for n, p, m in whole_numbers(rng, 1, 1000, (300, 3)):
        mode = ec.Mode(str(rng.choice(FAMILIES)), n, p, m if m % 3 else None)
        assert ec.Mode.parse(str(mode)) == mode == pickle.loads(pickle.dumps(mode))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("TE111", "eTE111 or oTE111"),
        ("eTEs111", "ambiguous"),
        ("eTE111 (odd)", "ambiguous"),
        ("eTE1112", "commas"),
        ("eTE110", "half wave"),
        ("oTM010", "n >= 1"),
        ("eTE101", "counted from 1"),
        ("eTE2001,1,1", "n <= 2000"),
        ("HE11", "like eTE111"),
        ("", "like eTE111"),
    ],
)
def test_a_bad_label_says_what_to_write(text, advice):
    with pytest.raises(ValueError, match=advice):
        ec.Mode.parse(text)


def test_families_take_the_same_spellings():
    assert ec.cutoff("TEs", 1, 1, 0.5) == ec.cutoff("ote", 1, 1, 0.5) == ec.cutoff("oTE", 1, 1, 0.5)


def test_a_circle_needs_no_parity():
    circle, guide = ec.Cavity(1, 1, [2, 3]), ec.Waveguide(1, 1)
    single, sample = circle.replace(length=2), ec.Sample((0.1, 0.1, 0.1))
    for call in (
        lambda parity: circle.quality_factor(parity + "TE111").tolist(),
        lambda parity: circle.fields(parity + "TM211", 0.1, 0.2, 0.3)[0].tolist(),
        lambda parity: single.sample_fields(parity + "TE111", sample),
        lambda parity: ec.nearest_mode(single, parity + "TE111"),
        lambda parity: guide.attenuation(parity + "TE11", 1e9),
        lambda parity: ec.design({parity + "TE111": 1e9}, a=0.1, b=0.1),
        lambda parity: ec.cutoff(parity + "TE", 1, 1, 1.0),
        lambda parity: ec.eigenfunction(parity + "TE", 1, 1, 1.0, 0.1, 0.2),
    ):
        assert call("") == call("e")
    for call in (
        lambda: circle.replace(b=[1, 0.999]).frequency("TE111"),
        lambda: ec.design({"TE111": 1e9}, a=0.1, length=0.3),
        lambda: ec.crossings(single, "TE111", (0.5, 1)),
    ):
        with pytest.raises(ValueError, match="ambiguous"):
            call()
