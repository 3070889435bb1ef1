"""What every JSON result shares."""

from typing import Any

Document = dict[str, Any]

SCHEMA = 1
