"""Hints carry their options as data."""

import pickle

import pytest

import temporal_models as tm
from temporal_models.cli.hints import with_flags
from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import Hint, Wording, argument, setting, table_option


@pytest.mark.parametrize(
    ("part", "python", "command"),
    [
        (argument(mode="lenient"), 'mode="lenient"', "--mode lenient"),
        (argument(format="csv"), 'format="csv"', "--from csv"),
        (table_option(day_first=False), "TableOptions(day_first=False)", "--month-first"),
        (table_option(time=None), "TableOptions(time=...)", "--time"),
        (table_option(columns=("t", "i j")), 'TableOptions(columns=["t", "i j"])', "--columns 't,i j'"),
        (table_option(start="-a", end='"$b'), 'TableOptions(start="-a", end="\\"$b")', "--start=-a --end '\"$b'"),
        (table_option(delimiter="\t"), 'TableOptions(delimiter="\\t")', "--delimiter tab"),
        (setting("Limits", depth=None), "Limits(depth=...)", "--limit depth=N"),
        (Wording("to_calendar", "--timeline calendar"), "to_calendar", "--timeline calendar"),
    ],
)
def test_python_and_the_command_line_spell_an_option_their_own_way(part, python, command):
    hint = pickle.loads(pickle.dumps(Hint("use ", part)))
    assert (hint, with_flags(hint)) == (f"use {python}", f"use {command}")


def report_with(hint):
    findings = Findings()
    findings.add("bad-value", "it is bad", hint=hint)
    return findings.report()


def test_a_report_keeps_the_options_through_json_and_pickle():
    report = report_with(Hint("set ", table_option(columns=("a", "b"), day_first=True), Wording("x", "y")))
    (option,) = report.diagnostics[0].hint_options
    assert tm.TableOptions(**dict(option.values)) == tm.TableOptions(columns=["a", "b"], day_first=True)
    assert tm.Report.model_validate_json(report.model_dump_json()) == report == pickle.loads(pickle.dumps(report))


def test_a_finding_pickled_without_the_newer_fields_opens():
    (found,) = report_with("correct it").diagnostics
    state = found.__getstate__()
    state["__dict__"] = found.model_dump()
    assert "hint_parts" not in state["__dict__"]
    opened = tm.Diagnostic.__new__(tm.Diagnostic)
    opened.__setstate__(state)
    assert opened == found
