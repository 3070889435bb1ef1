import pytest

from srgm import LogError
from srgm.readers import ReadOptions, Source, read


@pytest.fixture(scope="session")
def reading():
    """Read texts or bytes as the parts of one export."""

    def read_parts(*parts, **options):
        data = [part.encode() if isinstance(part, str) else part for part in parts]
        return read([Source(f"part{number}", part) for number, part in enumerate(data, 1)], ReadOptions(**options))

    return read_parts


@pytest.fixture(scope="session")
def refusal(reading):
    def refuse(*parts, **options):
        with pytest.raises(LogError) as caught:
            reading(*parts, **options)
        return caught.value

    return refuse
