"""The views as files, for other tools."""

from typing import Literal

from warrantycast.schemas.settings.section import Section

ExportFormat = Literal["parquet", "csv"]


class ExportSettings(Section):
    """What `warrantycast export` writes, for Power BI, Excel and the like."""

    each_close: bool = False
    """Also write the files at the end of every close."""
    format: ExportFormat = "parquet"
    """Either "parquet", which keeps every type and value, or "csv", which is made for Excel."""
    folder: str = "exports"
    """Where they go: a full path, or one that starts at the workspace."""
    views: tuple[str, ...] = ()
    """The views to write. Unset, all."""
    decimal_mark: Literal[".", ","] = "."
    """In CSV, "." or ",". With a comma, semicolons part the columns, as Excel then expects."""
