"""Synthetic exports, each with a trap that real ones have."""

import json
from datetime import date, datetime, timedelta

import numpy as np
import pytest

from srgm import LogError
from srgm.readers import ReadOptions, Source, read_groups

JIRA = """Summary,Issue key,Issue Type,Project type,Resolution,Creator,Created,Resolved,Labels,Labels,Components
"Crash, then
# a second line",A-1,Bug,software,Fixed,ann,01/Mar/24 12:00 PM,03/Mar/24 12:00 AM,ui,slow,"Core, API"
Idea,A-2,Story,software,,bob,20/Mar/24 6:00 AM,,,,Core
Again,A-3,Bug,software,Duplicate,ann,04/Mar/24 6:00 AM,,,,Core
# 5 is slow,A-4,bug,software,Won't Fix,ann,05/Mar/24 6:00 PM,,slow,,core
Total,A-5,Bug,software,Unresolved,bob,02/Mar/24 6:00 AM,,,,
Total,A-5,Bug,software,Unresolved,bob,02/Mar/24 6:00 AM,,,,
"""


def notes(result):
    return " ".join(result.log.notes)


def test_filters_and_their_account(reading):
    result = reading(JIRA)
    assert result.log.times.tolist() == [0.5, 1.25, 4.75]
    assert result.left_out == {"other type": 1, "resolved as duplicate": 1, "repeated record": 1}
    assert (result.column, result.kind, result.rows, result.rows_used) == ("Created", "dates", 6, 3)
    assert "features" not in notes(result)


def test_the_end_is_the_latest_record_before_any_filter(reading):
    result = reading(JIRA)
    assert (result.log.end, result.log.calendar.last) == (19.25, date(2024, 3, 5))
    assert "--end" in notes(result)


def test_all_rows(reading):
    assert reading(JIRA, all_rows=True).log.failures == 6


def test_closing_dates_line_up_with_the_reports(reading):
    result = reading(JIRA)
    np.testing.assert_array_equal([result.opened, result.closed], [[0.5, 1.25, 4.75], [2, np.nan, np.nan]])
    assert reading("created\n2024-01-01").closed is None


def test_facets_offer_every_value_whatever_is_chosen(reading):
    facets = reading(JIRA, where="Labels=ui").facets
    assert facets == {"Components": {"Core": 2, "API": 1}, "Labels": {"slow": 2, "ui": 1}}


@pytest.mark.parametrize(
    ("where", "failures"),
    [
        ("labels=SLOW", 2),
        ("component=API", 1),
        ("Components=Core, API", 1),
        ("Components=", 1),
        (["Labels=slow", "Components=API"], 1),
        ({"Creator": ["ann", "bob"]}, 3),
        ("Issue Type=Story", 1),
        ("Resolution=Duplicate", 1),
    ],
)
def test_where(reading, where, failures):
    assert reading(JIRA, where=where).log.failures == failures


def test_where_with_no_match_lists_the_values(refusal):
    assert "'ui', 'slow'" in str(refusal(JIRA, where="Labels=fast"))


def groups(text, by, **options):
    return read_groups([Source("log", text.encode())], ReadOptions(**options), by)


def test_a_row_counts_in_each_of_its_groups():
    found = {name: group.log.failures for name, group in groups(JIRA, "components").items()}
    assert found == {"Core": 2, "API": 1, "(none)": 1}


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("system,interval\nA,1\nA,2\nB,10\nB,20", {"A": [1, 3], "B": [10, 30]}),
        ("system,interval\nA,1\nB,10\nA,2\nB,20", {"A": [1, 13], "B": [11, 33]}),
        ("system,week,bugs\nA,1,5\nB,1,7\nA,2,3\nB,2,4", {"A": [1, 2], "B": [1, 2]}),
    ],
)
def test_groups_of_numeric_logs(text, times):
    assert {name: group.log.times.tolist() for name, group in groups(text, "system").items()} == times


def test_too_many_groups():
    with pytest.raises(LogError, match="limit of 100 groups"):
        groups("name,time\n" + "".join(f"n{row},{row}\n" for row in range(101)), "name")


@pytest.mark.parametrize(
    ("header", "bug", "other", "encoding"),
    [
        ("Work Item Type,Changed Date,Created Date", "Bug", "User Story", "utf-8-sig"),
        ("type,changeddate,opendate", "defect", "enhancement", "utf-8"),
        ("Type,Changed,Opened", "Production Bug", "Debug task", "utf-16"),
        ("Kind,LastModified,CreationDate", "BUG.", "not a bug", "utf-16-le"),
        ("Vorgangstyp,Aktualisiert,Erstellt", "Fehler", "Aufgabe", "cp1252"),
        ("Tracker,Beginn,Angelegt", "Fehler", "Unterstützung", "cp1252"),
        ("Tracker,Mis-à-jour,Créé", "Anomalie", "Évolution", "cp1252"),
        ("Typ zgłoszenia,Zaktualizowano,Utworzono", "Błąd w programie", "Zadanie", "cp1250"),
        ("Трекер,Обновлено,Создано", "Ошибка", "Улучшение", "cp1251"),
        ("トラッカー,開始日,作成日", "バグ", "機能", "cp932"),
        ("问题类型,已更新,创建日期", "缺陷", "任务", "gbk"),
    ],
)
def test_vocabularies(reading, header, bug, other, encoding):
    text = f"{header}\n{bug},2024-05-01,2024-01-02\n{other},2024-05-01,2024-01-03\n"
    result = reading(text.encode(encoding))
    assert (result.column, result.log.failures) == (header.split(",")[2], 1)


@pytest.mark.parametrize("header", ["Resolution", "Status"])
@pytest.mark.parametrize(
    ("value", "counts"),
    [
        *((value, False) for value in ("DUPLICATE", "Invalid", "NOTABUG", "Not A Problem", "Can’t Reproduce")),
        *((value, False) for value in ("WORKSFORME", "Rejected", "Closed - Duplicate", "Abgewiesen", "Дубликат")),
        *((value, True) for value in ("WONTFIX", "Won't Do", "NOT_PLANNED", "INCOMPLETE", "Cancelled", "Later", "")),
    ],
)
def test_resolutions(reading, header, value, counts):
    assert reading(f"{header},Created\nFixed,2024-01-01\n{value},2024-01-02").log.failures == 1 + counts


@pytest.mark.parametrize(
    "text",
    [
        "Bug ID,Status,Summary,Changed\n1209,CLOSED,crash,2017-05-30 08:55:26",
        "ID,Work Item Type,Title,Activated Date,Closed Date\n25,Bug,crash,7.6.2025 14:59:28,7.6.2025 16:49:19",
        "ID,Title,State,Story Points\n25,crash,Closed,3\n26,hang,New,5",
        "Id,Title,Deadline\n1,crash,2024-01-01",
        "#;Трекер;Обновлено\n1;Ошибка;12.03.2024 14:31",
        '[{"number":1,"title":"x","state":"OPEN","comments":[{"createdAt":"2021-02-13T14:57:19Z"}]}]',
    ],
)
def test_no_creation_date_says_how_to_export_it(refusal, text):
    assert "Export again with the creation date" in str(refusal(text))


def test_unknown_language_by_content(reading, refusal):
    assert reading("Númer,Útgáfa,Stofnað\n7,2.9.12,2024-01-02 10:00\n9,2.9.13,2024-01-05 10:00").column == "Stofnað"
    question = refusal("Lýsing,Stofnað,Uppfært\nx,2024-01-02 10:00,2024-01-05 10:00")
    assert (question.option, [value for value, _ in question.choices]) == ("column", ["Stofnað", "Uppfært"])


def test_no_type_filter_warns_and_offers_the_bug_label(reading):
    text = 'Type,Labels,Created\nIssue,"ui, kind/bug",2024-01-01\nIssue,docs,2024-01-02'
    assert "features and tasks may be counted" in notes(reading(text))
    assert '--where "Labels=kind/bug"' in notes(reading(text))
    assert "features" not in notes(reading(text, where="Labels=kind/bug"))


def test_a_number_in_a_list_of_reports_is_no_count(reading):
    assert reading("id,created,errors\n7,2024-01-05 10:00,3\n9,2024-01-07 10:00,4").log.failures == 2


def test_bulk_entry_warns(reading):
    assert "bulk entry" in notes(reading("created\n2024-01-01 09:00\n2024-01-01 09:01"))
    assert "bulk entry" not in notes(reading(JIRA))


def export(numbers, header="id,created"):
    return "\n".join([header, *(f"{n},{datetime(2024, 1, 1) + timedelta(hours=n)}" for n in numbers)])


def test_an_export_cut_short_warns_until_its_parts_come_together(reading):
    first, rest = export(range(1, 1001)), export(range(990, 1200), "ID,Created")
    assert "exactly 1,000 rows" in notes(reading(first))
    whole = reading(first, rest)
    assert (whole.log.failures, whole.left_out) == (1199, {"repeated record": 11})
    assert "exactly" not in notes(whole)


def test_parts_may_differ_in_their_repeated_columns(reading):
    parts = "Created,Labels\n2024-01-01,ui", "Labels,Labels,Created\nslow,ui,2024-01-02"
    assert reading(*parts, where="Labels=ui").log.failures == 2


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (("time\n1", "created\n2024-01-01"), "aren't parts of one export"),
        (("time\n1", "time\n1"), "given twice"),
        (("time\n1", "time\n2\n-3"), "row 3 of 'part2'"),
        (("time\n1", ""), "In 'part2'"),
    ],
)
def test_parts_that_do_not_fit(refusal, parts, message):
    assert message in str(refusal(*parts))


def test_damage_from_saving_again(reading, refusal):
    text = 'id,created,summary\n1,2024-01-01,a, b\n"2,2024-01-02,""c, d"""\n3,2024-01-03,"e" f\n'
    assert reading(text).log.failures == 3
    assert "row 2" in str(refusal('created,summary\n2024-01-01,"a\n2024-01-02,b\n2024-01-03,"c"\n'))


def issue(number, **fields):
    return {"number": number, "created_at": f"2024-01-0{number}T12:00:00Z", "user": {"type": "User"}} | fields


@pytest.mark.parametrize(
    "odd",
    [
        {"pull_request": {"url": "x"}},
        {"url": "https://example.com/o/r/pull/2"},
        {"state": "MERGED"},
        {"stateReason": "DUPLICATE"},
    ],
)
def test_github_records_that_are_no_bugs(reading, odd):
    assert reading(json.dumps([issue(1), issue(2, **odd), issue(3)])).log.times.tolist() == [0.5, 2.5]


def test_github_labels_and_types_are_objects(reading):
    records = [issue(1, labels=[{"name": "ui"}, {"name": "p1"}], type={"name": "Bug"}), issue(2, type=None)]
    assert reading(json.dumps(records)).left_out == {"other type": 1}
    assert reading(json.dumps(records), where="labels=p1", all_rows=True).log.failures == 1


def test_jira_rest(reading):
    issues = [
        {"key": key, "fields": {"created": "2024-01-01T23:00:00.000-0700", "issuetype": {"name": kind}}}
        for key, kind in (("A-1", "Bug"), ("A-2", "Task"))
    ]
    result = reading(json.dumps({"startAt": 0, "total": 120, "issues": issues}))
    assert (result.log.failures, result.log.calendar.first) == (1, date(2024, 1, 2))
    assert "one page of 120" in notes(result)


def test_azure_rest(reading):
    fields = {"System.CreatedDate": "2024-01-01T06:00:00.88Z", "System.WorkItemType": "Bug"}
    result = reading(json.dumps({"count": 1, "value": [{"id": 5, "fields": fields}]}))
    assert (result.column, result.log.failures) == ("System.CreatedDate", 1)


def test_jira_excel_is_html_with_english_classes(reading):
    page = """<html><style>td { }</style><!-- <table> -->
    <table><tr><td colspan="3">Sýni 2 mál 20/Nov/22 5:25 PM</td></tr></table>
    <table id="issuetable"><tr><th class="headerrow-issuetype">Tegund<th class="headerrow-description">Lýsing
    <th class="headerrow-updated">Uppfært</th><th class="headerrow-created">Stofnað</th></tr>
    <tr><td><img alt="a > b"> Bug</td><td><table><tr><td>time<tr><td>5</table></td><td>&nbsp;<td>18/Nov/22 6:00 AM</tr>
    <tr><td>Task</td><td></td><td>20/Nov/22 5:00 PM</td><td>19/Nov/22 6:00 AM</td></tr></table>
    <table><tr><td>Generated at 20/Nov/22</td></tr></table></html>"""
    result = reading(page)
    assert (result.format, result.column, result.log.times.tolist()) == ("HTML", "Stofnað", [0.25])
