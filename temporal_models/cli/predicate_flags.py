"""The flags that name a predicate."""

from argparse import Action, ArgumentParser, Namespace
from typing import Any, Final, get_args

import temporal_models as tm
from temporal_models.cli.flags import bound
from temporal_models.operators.snapshots import Dimension

_PREDICATES: Final[dict[str, tuple[type[tm.Predicate], tuple[str, ...]]]] = {
    "--as-of": (tm.AsOf, ("TIME",)),
    "--from-to": (tm.FromTo, ("START", "END")),
    "--between": (tm.Between, ("START", "END")),
    "--contained-in": (tm.ContainedIn, ("START", "END")),
    "--valid-during": (tm.ValidDuring, ("START", "END")),
    "--created-in": (tm.CreatedIn, ("START", "END")),
    "--deleted-in": (tm.DeletedIn, ("START", "END")),
    "--overlaps": (tm.Overlaps, ("START", "END")),
    "--precedes": (tm.Precedes, ("START", "END")),
    "--succeeds": (tm.Succeeds, ("START", "END")),
    "--all": (tm.All, ()),
}


def add_predicates(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("predicates", "A time is a number or ISO text. min and max stand for no bound.")
    for flag, (kind, names) in _PREDICATES.items():
        meaning = (kind.__doc__ or "").partition(". ")[0].replace("`", "").rstrip(".")
        group.add_argument(
            flag,
            dest="predicates",
            action=_AddPredicate,
            const=kind,
            default=(),
            nargs=len(names),
            metavar=names or None,
            help=meaning[:1].lower() + meaning[1:],
        )
    group.add_argument("--dimension", choices=get_args(Dimension), default="valid", help="which time (default: valid)")


class _AddPredicate(Action):
    def __call__(self, parser: ArgumentParser, namespace: Namespace, values: Any, flag: str | None = None) -> None:
        try:
            namespace.predicates = (*namespace.predicates, self.const(*map(bound, values)))
        except tm.TimeError as error:
            parser.error(f"argument {flag}: {error}")
