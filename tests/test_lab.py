from mmlib.cli import main
from tools.notebooks import NOTEBOOKS


def test_lab_copies_the_notebooks_and_never_overwrites_an_edit(tmp_path, capsys):
    folder = tmp_path / "my course"
    assert main(["lab", str(folder), "--copy-only"]) == 0
    assert [file.read_bytes() for file in sorted(folder.iterdir())] == [n.read_bytes() for n in NOTEBOOKS]
    edited, deleted = sorted(folder.iterdir())[:2]
    edited.write_text("my notes")
    deleted.unlink()
    assert main(["lab", str(folder), "--copy-only"]) == 0
    assert edited.read_text() == "my notes" and deleted.exists()
    assert "1 copied, 8 already there" in capsys.readouterr().out


def test_lab_names_a_file_that_is_in_the_way(tmp_path, capsys):
    (tmp_path / "taken").touch()
    assert main(["lab", str(tmp_path / "taken"), "--copy-only"]) == 1
    assert "taken" in capsys.readouterr().err
