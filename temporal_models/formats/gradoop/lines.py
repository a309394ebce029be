"""What one record says once its reserved properties are applied."""

import json
from collections.abc import Callable
from typing import Any, Final, NamedTuple, TypeVar, get_args

from pydantic import ValidationError

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.hints import Hint, setting
from temporal_models.diagnostics.text import quote
from temporal_models.formats.gradoop import records
from temporal_models.formats.gradoop.options import GradoopOptions
from temporal_models.formats.gradoop.property_types import SeenTypes, stand_in
from temporal_models.formats.gradoop.records import ALL_TIME, Fields, Kind, Record, Settings, Ticks, TickScale
from temporal_models.model.elements import Direction
from temporal_models.rules.bounds import report_reversed
from temporal_models.rules.limits import ValueLimits, binds_machine_numbers
from temporal_models.time.cuts import instant, is_reversed
from temporal_models.time.errors import NumberLimitError, TimeError
from temporal_models.time.lifetime import ALWAYS, NEVER, Lifetime, cuts_of, damaged
from temporal_models.time.values import NULL, from_json

T = TypeVar("T")

_JSON_PROPERTIES: Final = (records.FIELDS, records.VALUES, records.SETTINGS)


class Line(NamedTuple):
    """What one record says, in our terms: one version of an element."""

    record: Record
    link: str
    """The same for all the lines of one element."""
    order: int | None
    fields: dict[str, Any]
    """All the element's fields that do not change over time."""
    valid: Lifetime
    transaction: Lifetime | None
    values: dict[str, Any]


def find_settings(heads: list[Record], findings: Findings) -> tuple[Record | None, Settings]:
    """The first head that stands for a whole graph, and what it says."""
    for head in heads:
        if records.SETTINGS in head.properties:
            text = head.properties[records.SETTINGS].value
            ValueLimits(findings).check_json(text, head.place._replace(column=records.SETTINGS))
            return head, _reserved(records.SETTINGS, text, Settings.model_validate_json, head, findings) or Settings()
    return None, Settings()


class LineReader:
    """Turns records into lines, and takes note of the types of their properties."""

    def __init__(self, settings: Settings, options: GradoopOptions, findings: Findings) -> None:
        self.types = SeenTypes()
        self._findings = findings
        self._limits = ValueLimits(findings)
        self._has_transaction_time = settings.has_transaction_time
        self._valid, self._transaction = (
            TickScale(options.time) if decimals is None else TickScale("numeric", decimals)
            for decimals in (settings.valid_decimals, settings.transaction_decimals)
        )
        self._lifetimes: dict[tuple[TickScale, Ticks], Lifetime] = {}

    def read(self, kind: Kind, record: Record) -> Line:
        values = {key: held.value for key, held in record.properties.items()}
        self._findings.tick()
        self._limits.check(record.label, record.place)
        for key, value in values.items():
            self._limits.check(key, record.place)
            (self._limits.check_json if key in _JSON_PROPERTIES else self._limits.check)(value, record.place)

        def take(key: str, parse: "Callable[[Any], T]") -> "T | None":  # quoted, or each line would evaluate them
            return _reserved(key, values.pop(key), parse, record, self._findings) if key in values else None

        def interval(text: Any) -> Lifetime:
            return _interval(self._limits.parse_lifetime(_text(text), record.place))

        if restored := take(records.VALUES, _exact_values) or {}:
            # A property that Gradoop has changed since is newer than what we kept of it.
            values |= {
                key: kept for key, kept in restored.items() if not key or record.properties.get(key) == stand_in(kept)
            }
        values.pop(records.SETTINGS, None)
        fields: dict[str, Any] = {"id": record.id, "label": record.label or None}
        if (own_id := take(records.OWN_ID, lambda id: id if id is NULL and kind != "v" else _text(id))) is not None:
            fields["id"] = None if own_id is NULL else own_id
        if extra := take(records.FIELDS, Fields.model_validate_json):
            fields |= {name: getattr(extra, name) for name in extra.model_fields_set}
        fields["direction"] = take(records.DIRECTION, _direction) or "directed"
        link, order = take(records.LINK, _text) or record.id, take(records.ORDER, _position)
        valid = self._time(self._valid, record.valid, take(records.VALID, interval), record, "valid time")
        exact = take(records.TRANSACTION, lambda text: text if text is NULL else interval(text))
        transaction = None
        is_unrecorded = record.transaction == ALL_TIME and (exact is NULL or not self._has_transaction_time)
        if record.transaction is not None and not is_unrecorded:
            transaction = self._time(self._transaction, record.transaction, exact, record, "transaction time")
        named = {}
        for key, value in values.items():
            named[name := records.attribute_name(key)] = value
            if key in record.properties and key not in restored:
                self.types.add(kind, record.label, name, record.properties[key].type)
        return Line(record, link, order, fields, valid, transaction, named)

    def _time(self, scale: TickScale, ticks: Ticks, exact: object, record: Record, what: str) -> Lifetime:
        if isinstance(exact, Lifetime):
            exact = scale.adopt(exact)
            if exact.timeline in (None, scale.timeline) and scale.ticks(exact) == ticks:
                return exact
        if (scale, ticks) in self._lifetimes:
            return self._lifetimes[scale, ticks]
        if is_reversed(instant(ticks[0]), instant(ticks[1])):
            where = record.place._replace(column="times", element=f"the {what} of {quote(record.id)}")
            report_reversed(self._findings, *ticks, where)
            return damaged(NEVER)
        try:
            if binds_machine_numbers(self._findings.options.limits) and scale.timeline == "numeric":
                self._limits.parse_lifetime(str(scale.lifetime(ticks)), record.place)
            return self._lifetimes.setdefault((scale, ticks), scale.lifetime(ticks))
        except NumberLimitError as error:
            message = f"the {what} of {quote(record.id)} cannot be read: {error}"
            self._findings.add("bad-time", message, record.place._replace(column="times"), repair="it is unbounded")
            return ALWAYS
        except TimeError as error:
            self._findings.add(
                "bad-time",
                f"the {what} ({ticks[0]},{ticks[1]}) of {quote(record.id)} is off the calendar: {error}",
                record.place._replace(column="times"),
                hint=Hint("read the milliseconds as numbers, with ", setting("GradoopOptions", time="numeric")),
                repair="that bound is omitted",
            )
        lifetime = ALWAYS
        for half in ((ticks[0], records.MAX), (records.MIN, ticks[1])):
            try:
                lifetime &= scale.lifetime(half)
            except TimeError:
                continue
        return lifetime


def _reserved(key: str, value: Any, parse: Callable[[Any], T], record: Record, findings: Findings) -> T | None:
    try:
        return parse(value)
    except (ValueError, TypeError, RecursionError) as error:
        reason = error.errors()[0]["msg"] if isinstance(error, ValidationError) else error
        message = f"the reserved property {quote(key)} of {quote(record.id)} cannot be read: {reason}"
        hint = "remove or rename the property"
        findings.add("bad-value", message, record.place._replace(column=key), hint=hint, repair="it is ignored")
        return None


def _text(value: Any) -> str:
    if type(value) is not str:
        raise ValueError("it is not a string")
    return value


def _position(value: Any) -> int:
    if type(value) is not int:
        raise ValueError("it is not a whole number")
    return value


def _direction(value: Any) -> str:
    if value not in get_args(Direction):
        raise ValueError(f"it is none of {', '.join(get_args(Direction))}")
    return str(value)


def _interval(lifetime: Lifetime) -> Lifetime:
    if lifetime.is_recurrent or len(cuts_of(lifetime)) > 2:
        raise ValueError("it is more than one interval")
    return lifetime


def _exact_values(value: Any) -> dict[str, Any]:
    data = json.loads(_text(value))
    if not isinstance(data, dict):
        raise ValueError("it is not a JSON object")
    return {key: from_json(item) for key, item in data.items()}
