"""Many points' warnings in few lines."""

from postproc._campaign.warnings import merged


def test_warnings_that_differ_in_a_figure_give_its_range():
    texts = [f"Gr/Re² = {figure} at the load" for figure in ("1.2", "0.38", "12", "1.2")]
    assert merged(zip(texts, "abcd", strict=True)) == {"Gr/Re² = 0.38 to 12 at the load": list("abcd")}


def test_others_stay_as_they_are():
    texts = ["load1 is hot", "load2 is hot", "y+ is 7 in I", "y+ is 9 in II", "Re is 1,200", "Re is 2,200"]
    assert merged((text, 0) for text in texts) == {text: [0] for text in texts}
