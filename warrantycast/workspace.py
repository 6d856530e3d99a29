"""The folder that holds one manufacturer's files, warehouse and reports."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from warrantycast.errors import InputError


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def at(cls, folder: str | Path) -> Self:
        """The workspace in `folder`, which must have an inbox, a warehouse or settings."""
        workspace = cls(Path(folder).expanduser().resolve())
        if workspace.inbox.is_dir() or workspace.warehouse.is_file() or workspace.settings_file.is_file():
            return workspace
        if workspace.root.name == workspace.inbox.name:
            raise InputError(
                f"That is a workspace's inbox. Name the folder above it, {workspace.root.parent}."
            )
        raise InputError(
            f"{workspace.root} is not a workspace: it has no inbox folder. "
            f"Name the workspace's folder, or make one with `warrantycast init {folder}`."
        )

    @property
    def settings_file(self) -> Path:
        return self.root / "warrantycast.toml"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def snapshots(self) -> Path:
        return self.root / "snapshots"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def private(self) -> Path:
        """The lock and unfinished work. Safe to delete while no run is under way."""
        return self.root / ".warrantycast"
