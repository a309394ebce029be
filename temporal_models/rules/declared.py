"""Holding values that are already Python objects to their declarations, which are inferred unless given."""

from collections.abc import Container, Iterator, Mapping
from typing import Any

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.value_types import conform, infer_type, item_type
from temporal_models.rules.containment import Containment
from temporal_models.rules.identity import report_duplicate
from temporal_models.rules.places import At, Locate
from temporal_models.rules.scope import Scope
from temporal_models.rules.stated import stated_lifetime
from temporal_models.rules.timelines import OneTimeline
from temporal_models.rules.values import Options, count_defaults, settle_history
from temporal_models.time.history import History, dormant, from_entries, is_dormant
from temporal_models.time.lifetime import ALWAYS
from temporal_models.time.overlay import Entry, may_have_time, overlay
from temporal_models.time.values import NULL

Histories = Mapping[str, History[Any]]
_NO_PARENT = Scope("graph", None)


class DeclaredValues:
    def __init__(
        self,
        draft: Mapping[str, Any],
        findings: Findings,
        containment: Containment,
        timeline: OneTimeline,
        locate: Locate | None,
        mixed_types: bool,
        unchecked_options: Container[tuple[str, str]] = (),
    ) -> None:
        self._enforced: bool = draft["containment_enforced"]
        self._unchecked_options = unchecked_options
        self._findings = findings
        self._containment = containment
        self._timeline = timeline
        self._declared: dict[tuple[Domain, str], Attribute] = {}
        self._inferred: set[tuple[Domain, str]] = set()
        self._options: dict[tuple[Domain, str], Options] = {}
        self._keys: dict[tuple[Domain, str], Scope] = {}
        self._with_default: dict[Domain, list[str]] = {}
        for index, given in enumerate(draft["declarations"]):
            self._declare(given, At(locate, ("declarations", index), "attribute", given.name))
        self._infer(draft, mixed_types)

    def declarations(self) -> tuple[Attribute, ...]:
        return tuple(self._declared.values())

    def settle(self, domain: Domain, histories: Histories, owner: Scope, at: At) -> Histories:
        """An element's values, typed, with defaults, and cut to its lifetime unless containment is not enforced."""
        defaulted = self._with_default.get(domain, ())
        if not histories and not defaulted:
            return histories
        settled = {}
        missing = [name for name in defaulted if name not in histories]
        count_defaults(len(missing), self._findings, at)
        for name in (*histories, *missing):
            entries, kept = self._entries(domain, name, histories[name], owner, at) if name in histories else ([], [])
            if len(entries) == 1 and entries[0][0] is ALWAYS and not may_have_time(owner.lifetime):
                settled[name] = dormant(entries[0][1])
                continue
            declared = self._declared[domain, name]
            if len(entries) == 1 and entries[0][0] is declared.lifetime is ALWAYS and may_have_time(owner.lifetime):
                settled[name] = from_entries(((owner.lifetime, entries[0][1]),))  # a plain value, as most are
                continue
            history = settle_history(entries, declared, owner.lifetime)
            settled[name] = from_entries(overlay([*history.items(), *kept])) if kept else history
        return frozen_attributes(settled)

    def _entries(
        self, domain: Domain, name: str, history: History[Any], owner: Scope, at: At
    ) -> tuple[list[Entry], list[Entry]]:
        """The typed entries, and those that stay as written whatever the lifetimes of their owner and their key."""
        key = domain, name
        entries: list[Entry] = []
        kept: list[Entry] = []
        if domain == "document" and not self._timeline.accepts(history.timeline, at):
            return entries, kept
        for lifetime, value in ((ALWAYS, history.values()[0]),) if is_dormant(history) else history.items():
            try:
                entries.append((lifetime, conform(value, self._declared[key].type)))
            except ValueError as error:
                self._refuse(value, key, error, at.value(name))
                continue
            if key in self._options:
                self._options[key].check(entries[-1][1], self._findings, at.value(name))
            if lifetime is ALWAYS:  # a plain value; one that states all time has an equal lifetime of its own
                continue
            stated = stated_lifetime(lifetime)
            is_within = lifetime is owner.lifetime or self._containment.fits(stated, (owner,))
            if not self._enforced:
                if key in self._keys or not is_within:
                    kept.append(entries[-1])
                continue
            if not is_within:
                self._containment.report_violation(stated, at.value(name), (owner,), "value-clipped")
            if key in self._keys and self._containment.report_violation(
                stated, at.value(name), (_NO_PARENT, self._keys[key])
            ):
                self._containment.repaired(stated, lifetime, (self._keys[key],))
                if self._findings.options.outside == "keep":
                    kept.append((lifetime & owner.lifetime, entries[-1][1]))
        return entries, kept

    def _refuse(self, value: object, key: tuple[Domain, str], error: ValueError, at: At) -> None:
        source = "its first value's type" if key in self._inferred else "the declared type"
        self._findings.add(
            "bad-value",
            f"{at} is {quote(value)}, which does not fit {source}, {self._declared[key].type}: {error}",
            at,
            hint='use one type for the attribute, or declare it with type="any"' if key in self._inferred else None,
            repair="it is treated as absent",
        )

    def _declare(self, given: Attribute, at: At) -> None:
        key = given.domain, given.name
        if key in self._declared:
            report_duplicate(self._findings, "attribute", given.name, at, "the first stands")
            return
        self._declared[key] = given
        changes: dict[str, Any] = {}
        for field in ("lifetime", "default_lifetime"):
            if not self._timeline.accepts(getattr(given, field).timeline, at):
                changes[field] = ALWAYS
        if given.options is not None:
            options = [self._conformed(each, item_type(given.type) or given.type, key, at) for each in given.options]
            changes["options"] = tuple(option for option in options if option is not None)
            if key not in self._unchecked_options:
                self._options[key] = Options(given.name, changes["options"])
        if given.default is not None:
            changes["default"] = self._conformed(given.default, given.type, key, at)
        if changes.get("default") is not None:
            self._with_default.setdefault(given.domain, []).append(given.name)
            if key in self._options:
                self._options[key].check(changes["default"], self._findings, at)
        if (lifetime := changes.get("lifetime", given.lifetime)) is not ALWAYS:
            self._keys[key] = self._containment.scope("key", given.name, stated_lifetime(lifetime), at, ())
            changes["lifetime"] = self._keys[key].lifetime
        self._declared[key] = replace_unchecked(given, **changes)

    def _conformed(self, value: Any, type_name: str, key: tuple[Domain, str], at: At) -> Any:
        try:
            return conform(value, type_name)
        except ValueError as error:
            self._refuse(value, key, error, at)
            return None

    def _infer(self, draft: Mapping[str, Any], mixed_types: bool) -> None:
        used: dict[tuple[Domain, str], list[Any]] = {}
        for domain, histories in _all_histories(draft):
            for name, history in histories.items():
                if (domain, name) not in self._declared:
                    used.setdefault((domain, name), []).extend(history.values())
        for (domain, name), values in used.items():
            type_name = infer_type(values)
            if type_name == "any" and not mixed_types:
                type_name = infer_type([next((value for value in values if value is not NULL), NULL)])
            self._declared[domain, name] = construct_unchecked(Attribute, name=name, domain=domain, type=type_name)
            self._inferred.add((domain, name))


def _all_histories(draft: Mapping[str, Any]) -> Iterator[tuple[Domain, Histories]]:
    yield "document", draft["document_attributes"]
    yield "graph", draft["attributes"]
    yield from (("graph", subgraph.attributes) for subgraph in draft["subgraphs"])
    for node in draft["nodes"]:
        yield "node", node.attributes
        yield from (("port", port.attributes) for port in node.ports)
    yield from (("edge", edge.attributes) for edge in draft["edges"])
    for hyperedge in draft["hyperedges"]:
        yield "hyperedge", hyperedge.attributes
        yield from (("endpoint", endpoint.attributes) for endpoint in hyperedge.endpoints)
