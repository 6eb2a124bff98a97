import pytest


def test_a_file_is_drawn_with_its_names_and_the_options(nolh, tmp_path):
    (file := tmp_path / "runs.csv").write_text("speed,crew,load\n5,2,1\n9,4,7\n7,1,3\n6,3,2\n")
    options = ["--slices", 2, "--second-order", "--only", "speed", "--only", "crew"]
    assert nolh("plot", file, *options, "-o", tmp_path / "runs.svg") == (0, "", "")
    picture = (tmp_path / "runs.svg").read_text(encoding="utf-8")  # It has each text in a comment.
    assert "in 2 slices" in picture
    assert "speed·crew" in picture
    assert "<!-- load" not in picture


def test_a_size_is_drawn(nolh, tmp_path):
    assert nolh("plot", "-n", 9, "-k", 2, "--method", "owen", "-o", tmp_path / "d.svg")[0] == 0
    assert "9 runs × 2 factors" in (tmp_path / "d.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-n", 9, "-o", "d.png"], "both -n and -k"),
        (["runs.csv", "-n", 9, "-o", "d.png"], "not both"),
        (["-n", 9, "-k", 2, "-o", "d.csv"], "must end in one of .png, .svg, .pdf"),
        (["-n", 9, "-k", 2, "-o", "missing/d.png"], "its folder does not exist"),
    ],
)
def test_a_mistake_exits_2_before_any_search(nolh, monkeypatch, arguments, message):
    monkeypatch.setattr("catalog.get", pytest.fail)
    status, _, messages = nolh("plot", *arguments)
    assert status == 2
    assert message in messages
