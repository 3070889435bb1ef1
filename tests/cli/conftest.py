import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from srgm.cli import main


@pytest.fixture
def samples():
    return Path(__file__).parents[2] / "sample_logs"


@pytest.fixture
def run():
    def invoke(*arguments, status=0, stdin=None):
        result = CliRunner().invoke(main, [str(each) for each in arguments], input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return invoke


@pytest.fixture
def run_json(run):
    def refuse(constant):
        raise AssertionError(f"{constant} isn't strict JSON")

    return lambda *arguments, **options: json.loads(
        run(*arguments, "--format", "json", **options).stdout, parse_constant=refuse
    )
