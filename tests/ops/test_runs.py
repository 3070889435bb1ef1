import math

import pytest
from scipy import stats

RUNS = "Duration,Outcome,Class\n10,pass,\n4,FAIL,crash\n\n6,failed,crash\n15,ok,crash\n3,fail,hang\n2,fail\n"


def test_mtbf_and_class_rates(ops):
    result = ops.json("runs -", RUNS)
    assert (result["runs"], result["total_time"], result["mtbf"]) == (6, 40, 10)
    rates = {name: each["failure_rate"] for name, each in result["classes"].items()}
    assert rates == {"crash": 2 / 40, "hang": 1 / 40, "unclassified": 1 / 40}
    assert stats.poisson.cdf(4, 40 / result["mtbf_low"]) == pytest.approx(0.05)
    assert stats.poisson.sf(3, 40 / result["mtbf_high"]) == pytest.approx(0.05)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_spreadsheet_export_with_no_failure(ops, encoding):
    result = ops.json("runs -", "hours;result\r\n1,5;pass\r\n2,5;pass\r\n".encode(encoding))
    assert (result["mtbf"], result["mtbf_high"]) == (None, None)
    assert result["mtbf_low"] == pytest.approx(4 / math.log(20))


def test_a_class_name_stays_text(ops):
    text = ops.text("runs -", "duration,outcome,class\n1,fail,[red]\x1b]0;title\x07\n")
    assert "[red] ]0;title" in text


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("", "no 'duration' column"),
        ("duration,class\n1,a\n", "no 'outcome' column"),
        ("duration,outcome\n", "no running time"),
        ("duration,outcome\n1,pass\n2,skipped\n", "outcome in line 3"),
        ("duration,outcome\n-1,pass\n", "duration in line 2"),
        ("duration,outcome\nnan,pass\n", "duration in line 2"),
        ("duration,outcome\n2h,pass\n", "'2h'"),
        ("outcome,duration\npass,1,5\n", "more cells in line 2"),
        ('duration,outcome\n1,"pass\n', "isn't valid CSV"),
    ],
)
def test_bad_files_are_named(ops, content, named):
    assert named in ops.refusal("runs -", content)
