"""DuckDB, in memory and shut off from files, the network and the caller's variables.

Values go there as integers that compare as they do, so that SQL neither rounds them nor sees their text.
"""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from datetime import date, time
from decimal import Decimal
from itertools import chain
from typing import Any, Final

from temporal_models.diagnostics.extras import require
from temporal_models.query.errors import QueryError
from temporal_models.tables.layout import Table
from temporal_models.time.errors import TimeError
from temporal_models.time.instants import to_micros
from temporal_models.time.values import NULL, identity

_SETTINGS: Final = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "allow_community_extensions": False,
    "python_enable_replacements": False,
}
# In this order: once files are shut off, DuckDB refuses any change to its folder for spilling.
_SHUT_OFF: Final = (
    "SET temp_directory = ''; SET enable_external_access = false; SET enable_progress_bar = false; "
    "SET lock_configuration = true"
)
_PARAMETER: Final = re.compile(r"\$(\w+)")
_PATIENCE: Final = 0.05
"""Seconds."""


def arrow() -> Any:
    return require("pyarrow", "query")


class Engine:
    """A connection to DuckDB that Ctrl-C can interrupt."""

    def __init__(self, connection: Any) -> None:
        self._connection = connection

    def add(self, name: str, table: Table) -> None:
        self._connection.register(name, table)

    def run(self, sql: str, parameters: Mapping[str, object] | None = None) -> Table:
        """`sql` is our own text throughout. What a user wrote comes in `parameters`, or in a table.

        A statement that is no query gives `None`.
        """
        used = {name: (parameters or {})[name] for name in _PARAMETER.findall(sql)}
        # Python sees no Ctrl-C while DuckDB works on its thread, so this one only waits.
        with ThreadPoolExecutor(1) as worker:
            answer = worker.submit(self._answer, sql, used)
            try:
                return answer.result()
            finally:
                while not answer.done():  # again and again, since the statement may not have begun
                    self._connection.interrupt()
                    wait([answer], _PATIENCE)

    def _answer(self, sql: str, parameters: Mapping[str, object]) -> Table:
        relation = self._connection.sql(sql, params=parameters or None)
        return None if relation is None else relation.to_arrow_table()


@contextmanager
def engine() -> Iterator[Engine]:
    """A new database in memory, which is closed after the block."""
    duckdb = require("duckdb", "query")
    with duckdb.connect(":memory:", config=dict(_SETTINGS)) as connection:
        connection.execute(_SHUT_OFF)
        try:
            yield Engine(connection)
        except duckdb.OutOfMemoryException:
            raise QueryError("the answer does not fit in memory: ask a narrower question") from None


_RANK_BITS: Final = 40
UNORDERED, _NUMBER, _TEXT, _BOOLEAN, _INSTANT, _TIME_OF_DAY, _ZONED_TIME_OF_DAY = range(7)


def comparison(left: str, operator: str, right: str) -> str:
    """SQL that compares two coded values. Values of different kinds are unequal, and have no order."""
    if operator in ("=", "<>"):
        return f"({left} {operator} {right})"
    kind = f"({left} >> {_RANK_BITS})"
    alike = f"{kind} = ({right} >> {_RANK_BITS}) AND {kind} <> {UNORDERED}"
    return f"(CASE WHEN {alike} THEN {left} {operator} {right} END)"


def code_values(columns: Sequence[Sequence[Any]]) -> list[list[int | None]]:
    """Each value as its kind and its rank among all the values of that kind."""
    # Equal values of one type have one key, and most columns repeat a few values many times.
    marked = [[value if type(value) is str else identity(value) for value in column] for column in columns]
    distinct = dict(zip(chain(*marked), chain(*columns), strict=True))
    keyed = {mark: order_key(value) for mark, value in distinct.items() if value is not None and value is not NULL}
    keys = dict.fromkeys(keyed.values())
    ranked = sorted(key for key in keys if key[0] != UNORDERED) + [key for key in keys if key[0] == UNORDERED]
    codes: dict[object, int] = {key: (key[0] << _RANK_BITS) + rank for rank, key in enumerate(ranked)}
    by_mark = {mark: codes[key] for mark, key in keyed.items()}
    return [list(map(by_mark.get, column)) for column in marked]


def order_key(value: Any) -> tuple[int, Hashable]:
    """The kind of a value, and what stands for it among that kind. All numbers are one kind."""
    if isinstance(value, str):
        return _TEXT, value
    if isinstance(value, bool):
        return _BOOLEAN, value
    if isinstance(value, int | Decimal):
        return _NUMBER, value
    if isinstance(value, float) and value == value:
        return _NUMBER, Decimal(repr(value))
    if isinstance(value, time):
        return _TIME_OF_DAY if value.tzinfo is None else _ZONED_TIME_OF_DAY, value
    if isinstance(value, date):
        with suppress(TimeError):
            return _INSTANT, to_micros(value)
    return UNORDERED, identity(value)
