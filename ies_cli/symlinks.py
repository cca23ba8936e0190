"""Links within a result folder, which may come from anyone and lead anywhere."""

import stat
from contextlib import suppress
from pathlib import Path


def is_link(path: Path) -> bool:
    """A symbolic link, a Windows junction, or one of several names of a file."""
    try:
        found = path.lstat()
    except OSError:
        return False
    is_junction = getattr(found, "st_reparse_tag", 0) == getattr(stat, "IO_REPARSE_TAG_MOUNT_POINT", None)
    return stat.S_ISLNK(found.st_mode) or is_junction or (stat.S_ISREG(found.st_mode) and found.st_nlink > 1)


def without_link(path: Path) -> Path:
    """For a name that is ies's own. A link there is taken away, and what it leads to stays as it is."""
    if is_link(path):
        with suppress(FileNotFoundError):
            path.unlink()
    return path
