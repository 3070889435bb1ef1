"""What an operator can set, read from the environment."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_data_path


@dataclass(frozen=True)
class Settings:
    data_dir: Path
    token: str | None = field(default=None, repr=False)
    allowed_hosts: tuple[str, ...] = ()

    @classmethod
    def from_environment(cls) -> Settings:
        folder = os.environ.get("SRGM_DATA_DIR", "").strip()
        return cls(
            data_dir=Path(folder).expanduser().absolute() if folder else user_data_path("srgm", appauthor=False),
            token=os.environ.get("SRGM_TOKEN", "").strip() or None,
            allowed_hosts=tuple(os.environ.get("SRGM_ALLOWED_HOSTS", "").replace(",", " ").split()),
        )
