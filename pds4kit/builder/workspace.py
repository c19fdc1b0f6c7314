"""How staged files get into the bundle, so that a killed build never leaves it half changed for good.

Nothing in a bundle is ever replaced. New files wait in its folder `.unfinished`, which `staging.py` describes. When all
are there, a list of them is written, and they are moved into place, the bundle's label last. Writing that list is the
point of no return:

    killed before it   the bundle is as it was, and a second try reuses the finished products
    killed after it    the next build finds the list, and completes the moves before it does anything else

A power cut is worse than a kill, since the disk may then have a later step and lack an earlier one. So each step is
forced to disk (see `base/disk.py`) before the next begins: the staged files, the list, the moves, the move of the
bundle's label, and the manifest. The list goes only after that.
"""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .._seedkit import now
from ..base.disk import force_files, force_folders, temporary_path, write_safely
from ..base.errors import Pds4Error
from ..base.folders import folders_of
from ..bundle.layout import UNDO_PLAN, UNFINISHED
from ..bundle.manifest import write_manifest
from ..labels.file_names import checked_path
from .locking import locked
from .results import Staged
from .staging import Stage


class Workspace:
    """A bundle's folder `root`, with the folder of unfinished files in it. To write to it, use `open_workspace`.

    Raises Pds4Error if an undo was stopped there. Were it finished in passing, whoever ran it again would take back
    another release.
    """

    def __init__(self, root: Path) -> None:
        if (root / UNDO_PLAN).exists():
            raise Pds4Error(f"an undo was stopped; finish it first, with: pds4kit undo {root}", source=str(root))
        self.root = root
        self.folder = root / UNFINISHED
        self._start_time_file = self.folder / "started"
        self._moves_file = self.folder / "moves.json"

    @property
    def is_half_published(self) -> bool:
        """Whether a build was stopped after it had written its list of moves."""
        return self._moves_file.exists()

    def stage(self) -> Stage:
        """Return the stage for a build. A second try keeps the first one's time, so that it gives the same labels."""
        self.folder.mkdir(exist_ok=True)
        if not os.environ.get("SOURCE_DATE_EPOCH"):  # a time that the user has fixed comes first
            with suppress(OSError, ValueError):
                return Stage(str(self.folder), int(self._start_time_file.read_bytes()))
        now_ns = now()
        self._start_time_file.write_bytes(str(now_ns).encode())
        return Stage(str(self.folder), now_ns)

    def check_that_paths_are_free(self, files: list[Staged]) -> None:
        """Raise Pds4Error if a staged file's path is taken. No second try would fare better, so nothing is kept."""
        taken: set[str] = set()  # in lower case, since some file systems do not tell the cases apart
        for staged in files:
            target = self.root / staged.path
            if staged.path.lower() in taken or os.path.lexists(target):
                self.clear()
                raise Pds4Error("would be written over, so nothing is added", source=str(target))
            taken.add(staged.path.lower())

    def publish(self, files: list[Staged]) -> None:
        """Move staged files into the bundle, in order. Raises Pds4Error, and moves none, if a path is taken."""
        self.check_that_paths_are_free(files)
        force_files(os.path.join(self.folder, staged.key) for staged in files)
        force_folders([self.folder, self.root, self.root.parent])
        write_safely(self._moves_file, b"".join(json.dumps(staged).encode() + b"\n" for staged in files))
        self._move_in(files)

    def finish_publishing(self) -> None:
        """Complete the moves of a build that was stopped. Raises Pds4Error if their list is damaged."""
        try:
            lines = self._moves_file.read_bytes().splitlines()
            files = [Staged(*json.loads(line)) for line in lines]
        except (ValueError, TypeError):
            raise Pds4Error("is not a list of files to move", source=str(self._moves_file)) from None
        self._move_in(files)

    def clear(self) -> None:
        """Remove the folder of unfinished files, with whatever is left in it."""
        if not self.folder.exists():
            return
        # The list goes last, so that what a kill leaves here is not taken for a build that has published nothing.
        for path in sorted(self.folder.iterdir(), key=lambda path: path == self._moves_file):
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()
        self.folder.rmdir()

    def clear_if_unused(self) -> None:
        """Remove the folder of unfinished files if it holds nothing that a second try could use."""
        if self.folder.is_dir() and all(path == self._start_time_file for path in self.folder.iterdir()):
            self.clear()

    def _move_in(self, files: list[Staged]) -> None:
        """Move those of the files that are not yet in place, and bring the manifest up to date."""
        self._move(files[:-1])
        self._move(files[-1:])  # the bundle's label, which must not reach the disk before all that it leads to
        write_manifest(self.root, {staged.path: staged.md5 for staged in files})
        self.clear()
        force_folders([self.root])

    def _move(self, files: list[Staged]) -> None:
        """Move the files that are not yet in place, and force their new names to disk."""
        for staged in files:
            # The list may come from the disk, so both names are checked: neither may lead out of its folder.
            target = os.path.join(self.root, checked_path(staged.path))
            if not os.path.exists(target):
                os.makedirs(os.path.dirname(target), exist_ok=True)
                os.rename(os.path.join(self.folder, checked_path(staged.key)), target)
        folders = folders_of(staged.path for staged in files)
        force_folders([*(self.root / folder for folder in folders), self.root])


@contextmanager
def open_workspace(root: Path) -> Iterator[Workspace]:
    """Make and lock a bundle's folder for a `with` statement, and complete any moves that a build has left undone.

    Raises Pds4Error if another build has the lock, or if an undo was stopped.
    """
    root.mkdir(parents=True, exist_ok=True)
    with locked(root):
        workspace = Workspace(root)
        unused_plan = temporary_path(root / UNDO_PLAN)  # of an undo that was killed before it had moved anything
        if unused_plan.exists():
            unused_plan.unlink()
        if workspace.is_half_published:
            workspace.finish_publishing()
        try:
            yield workspace
        except Pds4Error:  # a command that is refused must not look like one that was killed
            workspace.clear_if_unused()
            raise
