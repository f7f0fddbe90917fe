"""Write a file completely or not at all."""

import errno
import os
import shutil
import uuid
from pathlib import Path


def write_bytes(path: str | os.PathLike[str], data: bytes) -> None:
    """Put `data` in the file at `path`; if that fails, the old file stays as it was.

    An existing file keeps its permissions, and a symbolic link keeps pointing at it. The folder must exist.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_bytes(Path(folder, "note.txt"), b"whole")
    ...     Path(folder, "note.txt").read_text()
    'whole'
    """
    target = Path(os.path.realpath(Path(path).expanduser()))
    draft = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        if target.exists():
            _check_replaceable(target)
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        # The user knows the file by its own name, not the draft's.
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from error
    finally:
        if draft.exists():
            draft.unlink()


def _check_replaceable(target: Path) -> None:
    """Renaming needs only the folder's permission, so it would replace devices and read-only files."""
    if not target.is_file():
        raise OSError(errno.EISDIR if target.is_dir() else errno.EINVAL, "Not a regular file")
    if not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "The file is read-only")
