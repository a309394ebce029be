"""From records to the lines of Gradoop's CSV, indexed or not."""

from temporal_models.formats.gradoop import layouts
from temporal_models.formats.gradoop.records import ALL_TIME, FILES, Kind, Record, Records
from temporal_models.formats.gradoop.text_values import escape, spell

Slots = dict[tuple[str, str], int]
"""The position of each key and type among the values of one label."""


def csv_files(layout: str, records: Records) -> dict[str, bytes]:
    """The content of each file of a CSV layout, by its name in the folder."""
    files: dict[str, list[str]] = {layouts.METADATA: []}
    for kind, name in FILES.items():
        slots = _slots(records[kind])
        for label, columns in sorted(slots.items()):
            listed = ",".join(f"{escape(key)}:{type}" for key, type in columns)
            files[layouts.METADATA].append(f"{kind};{escape(label)};{listed}")
        if layout == layouts.CSV:
            paths = dict.fromkeys(slots, f"{name}.csv")
            files[f"{name}.csv"] = []
        else:
            paths = {label: layouts.indexed_table(kind, label) for label in slots}
        for record in records[kind]:
            files.setdefault(paths[record.label], []).append(_line(kind, record, slots[record.label]))
    return {path: "\n".join([*lines, ""]).encode() for path, lines in files.items()}


def _slots(records: list[Record]) -> dict[str, Slots]:
    used: dict[str, set[tuple[str, str]]] = {}
    for record in records:
        used.setdefault(record.label, set()).update((key, held.type) for key, held in record.properties.items())
    return {
        label: {column: index for index, column in enumerate(sorted(columns, key=":".join))}
        for label, columns in used.items()
    }


def _line(kind: Kind, record: Record, slots: Slots) -> str:
    values = [""] * len(slots)
    for key, (type, value) in record.properties.items():
        values[slots[key, type]] = spell(value, type)
    graphs = () if kind == "g" else (f"[{','.join(record.graphs)}]",)
    times = "({},{}),({},{})".format(*(record.transaction or ALL_TIME), *record.valid)
    return ";".join((record.id, *graphs, *record.ends, escape(record.label), "|".join(values), times))
