"""Finding what the schemas have that needs a meaning, which only a person can give."""

import re
from collections.abc import Iterator
from dataclasses import is_dataclass
from types import ModuleType

from generator import GenerationError
from generator.bindings import Bindings
from temporal_models.xml.grammar import root_rule, type_rule
from temporal_models.xml.meanings import Meanings


def missing_meanings(bindings: Bindings, root: str, table: ModuleType) -> Iterator[str]:
    """A line for each enumerated value with no row in the module `table`, and for each addition that is required."""
    meanings: Meanings = table.MEANINGS
    where = f"{table.__name__.replace('.', '/')}.py"
    for type_name, implemented in meanings.values.items():
        for value in _values(bindings.module, type_name):
            if meanings.meaning(type_name, value) is None:
                yield (
                    f'the value "{value}" of {type_name} has no meaning yet, so a document that uses it is refused: '
                    f'add the row ("{type_name}", "{value}") to the table READ_AS in {where}, '
                    f"with one of {', '.join(implemented)}"
                )
    for binding, name, is_attribute in meanings.additions(root_rule(getattr(bindings.module, root))):
        rules = type_rule(binding)
        if not is_attribute and meanings.reads_attribute(binding, name) and rules.children[name].field == name:
            raise GenerationError(f"<{name}> takes the field of an attribute of {binding.__name__}: name it otherwise")
        if is_dataclass(binding) and (rules.attributes[name] if is_attribute else rules.children[name]).required:
            yield (
                f'{binding.__name__} requires "{name}", which the writer cannot make up: make it optional, or read it, '
                f"write it and list it in the table MEANINGS in {where}"
            )


def _values(module: ModuleType, type_name: str) -> list[str]:
    """Those of an enumeration, or the words of a pattern that allows them a prefix."""
    if hasattr(module, type_name):
        return [member.value for member in getattr(module, type_name)]
    patterns = module.SIMPLE_TYPES.get(type_name, {}).get("patterns", ())
    return [
        word for written, _ in patterns for words in re.findall(r"\(([\w|]+)\)", written) for word in words.split("|")
    ]
