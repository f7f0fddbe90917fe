import errno
import os
from unittest.mock import Mock

import pytest

from data_fetch import atomic


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    path = tmp_path / "file"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(errno.ENOSPC, "No space left")))
    with pytest.raises(OSError, match=r"No space left: '.*file'"):
        atomic.write_bytes(path, b"new")
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["file"])


def test_permissions_and_links_are_those_of_an_ordinary_write(tmp_path):
    ordinary, new, link = tmp_path / "ordinary", tmp_path / "new", tmp_path / "link"
    ordinary.write_text("old")
    atomic.write_bytes(new, b"")
    assert new.stat().st_mode == ordinary.stat().st_mode
    ordinary.chmod(0o640)
    link.symlink_to(ordinary)
    atomic.write_bytes(link, b"new")
    assert (link.is_symlink(), ordinary.read_text(), ordinary.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_a_folder_is_not_replaced(tmp_path):
    with pytest.raises(IsADirectoryError):
        atomic.write_bytes(tmp_path, b"")
