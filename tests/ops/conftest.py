import json
import shlex

import numpy as np
import pytest
from click.testing import CliRunner

from srgm.cli import main


class Ops:
    """Runs `srgm ops` with a line of arguments, and perhaps text on standard input."""

    def run(self, line, stdin=None):
        return CliRunner().invoke(main, ["ops", *shlex.split(line)], input=stdin, catch_exceptions=False)

    def text(self, line, stdin=None):
        result = self.run(line, stdin)
        assert result.exit_code == 0, result.stderr
        return result.stdout

    def json(self, line, stdin=None):
        return json.loads(self.text(f"{line} --format json", stdin), parse_constant=pytest.fail)

    def refusal(self, line, stdin=None):
        result = self.run(line, stdin)
        assert (result.exit_code, result.stdout) == (2, "")
        return result.stderr


@pytest.fixture
def ops():
    return Ops()


@pytest.fixture
def assert_simulated():
    """Compares a value with independent replications, which must be precise enough for that to mean something."""

    def check(value, replications, precision=0.03):
        error = np.std(replications, ddof=1) / np.sqrt(len(replications))
        assert error < precision * abs(value)
        assert abs(np.mean(replications) - value) < 4 * error

    return check
