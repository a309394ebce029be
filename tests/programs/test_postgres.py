"""Lifetimes go to a real PostgreSQL server and back, in zones other than UTC."""

import os
import re
import shutil
import subprocess
import tempfile
from datetime import date, datetime
from pathlib import Path

import pytest
from hypothesis import strategies as st

from temporal_models import Lifetime, strategies
from temporal_models.time.errors import TimeError
from tests.support import NO_POSTGRES, examples

# Dublin and Manila have had offsets with seconds, and Manila's was more than 14 hours.
ZONES = ["America/New_York", "Asia/Kathmandu", "Europe/Dublin", "Asia/Manila", "Pacific/Kiritimati"]
TYPES = {"calendar": "tstzmultirange", "numeric": "nummultirange"}
# Without the PG variables, which could send psql to another server.
ENVIRONMENT = {"PATH": os.environ.get("PATH", os.defpath), "LC_ALL": "C"}


@pytest.fixture(scope="module")
def server():
    """The folders of the programs and the socket of a server that runs for these tests alone, with no network port."""
    found = [*filter(None, [shutil.which("initdb")]), *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))[::-1]]
    folders = [Path(each).resolve().parent for each in found]
    programs = next((each for each in folders if (each / "psql").exists() and major_version(each) >= 14), None)
    if programs is None or os.name != "posix":
        pytest.skip(NO_POSTGRES)
    user = "nobody" if os.geteuid() == 0 else None  # the server refuses to run as root
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:  # a socket's path has to be short
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            command = [programs / program, "-D", f"{folder}/data", *arguments]
            done = subprocess.run(command, user=user, cwd=folder, env=ENVIRONMENT, capture_output=True, check=False)
            assert done.returncode == 0, done.stderr

        run("initdb", "--no-sync", "--auth=trust", "--username=tester")
        run("pg_ctl", "-l", "log", "-o", f"-c listen_addresses= -c fsync=off -k {folder}", "--wait", "start")
        try:
            yield programs, folder
        finally:
            run("pg_ctl", "--mode=immediate", "stop")


def major_version(programs):
    said = subprocess.run([programs / "initdb", "--version"], capture_output=True, text=True, check=True).stdout
    return int(re.search("[0-9]+", said)[0])


@pytest.fixture
def select(server):
    """Gives what the server prints for each expression."""
    programs, folder = server

    def run(expressions, zone, style="ISO"):
        script = f"SET TIME ZONE '{zone}'; SET DateStyle = {style};" + "".join(f"SELECT {e};" for e in expressions)
        command = [programs / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", "-h", folder, "-U", "tester", "postgres"]
        done = subprocess.run(command, input=script, capture_output=True, text=True, env=ENVIRONMENT, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    return run


def literal(lifetime, timeline="calendar"):
    return f"'{lifetime.to_postgres()}'::{TYPES[timeline]}"


@pytest.mark.parametrize("zone", ZONES)
def test_instants_of_any_century_come_back(select, zone):
    moments = st.datetimes() | st.dates() | st.sampled_from([datetime.min, datetime.max, date(1850, 1, 1)])
    lifetimes = examples(st.lists(moments.map(Lifetime), max_size=1) | st.lists(moments.map(Lifetime), min_size=3), 60)
    lifetimes = [*map(Lifetime, lifetimes), Lifetime(datetime.min), Lifetime(date.max), ~Lifetime(date(1800, 1, 1))]
    assert list(map(Lifetime.parse, select(map(literal, lifetimes), zone))) == lifetimes


@pytest.mark.parametrize("timeline", TYPES)
def test_set_operations_agree(select, timeline):
    pairs = examples(st.tuples(*[strategies.lifetimes(timeline)] * 2), 100)
    asked = [f"{literal(a, timeline)} {sign} {literal(b, timeline)}" for a, b in pairs for sign in "+*-"]
    assert list(map(Lifetime.parse, select(asked, ZONES[1]))) == [c for a, b in pairs for c in (a | b, a & b, a - b)]


@pytest.mark.parametrize("style", ["ISO", "German", "SQL, DMY"])
def test_a_midnight_is_the_same_instant_in_any_zone_and_date_style(select, style):
    start = f"extract(epoch FROM lower({literal(Lifetime(date(1970, 1, 2)))}))::int"
    assert select([start], ZONES[0], style) == ["86400"]


def test_a_recurrence_arrives_as_its_pieces(select):
    shifts = Lifetime((0, 8)).recur(24, count=20_000)
    assert select([f"count(*) FROM unnest({literal(shifts, 'numeric')})"], ZONES[0]) == ["20000"]


def test_every_type_of_range_is_read(select):
    expected = {
        "int4range(3, 3)": "{}",
        "int8range(1, 3, '[]')": "{[1,4)}",
        "numrange('-Infinity', 1.50, '[]')": "{(,1.5]}",
        "int4multirange()": "{}",
        "daterange('2020-01-01', '9999-12-31', '[]')": "{[2020-01-01,9999-12-31T23:59:59.999999Z]}",
        "daterange('-infinity', 'infinity', '[]')": "{(,)}",
        "tstzrange('infinity', 'infinity', '[]')": "{}",
        "tstzrange('infinity', NULL)": "{}",
        "tsrange('2020-01-01 10:00:00.25', NULL, '()')": "{(2020-01-01T10:00:00.25Z,)}",
    }
    assert [str(Lifetime.parse(text)) for text in select(expected, ZONES[0])] == list(expected.values())


@pytest.mark.parametrize("style", ["German", "SQL", "Postgres"])
def test_an_ambiguous_date_style_is_refused_with_the_way_out(select, style):
    for text in select([literal(Lifetime(date(2020, 1, 2))), "daterange('2020-01-02', NULL)"], ZONES[0], style):
        with pytest.raises(TimeError, match="DateStyle = ISO"):
            Lifetime.parse(text)
