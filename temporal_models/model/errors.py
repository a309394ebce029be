"""Pydantic's errors under the diagnostic codes, so that a fault has one name in code and in files."""

from typing import Final, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError
from pydantic_core.core_schema import ErrorType

from temporal_models.diagnostics.codes import CODES
from temporal_models.diagnostics.text import printable
from temporal_models.time.errors import ReversedIntervalError, TimeError

_TIME_FIELDS: Final = ("lifetime", "default_lifetime", "transaction_time")
_PYDANTIC_OWN: Final = frozenset(get_args(ErrorType)) - {"value_error", "assertion_error"}


def coded(code: str, message: str) -> PydanticCustomError:
    """An error for a validator to raise, whose type is the code."""
    return PydanticCustomError(code, "{message}", {"message": printable(message)})


def refusal(title: str, code: str, message: str, given: object, *path: str | int) -> ValidationError:
    """A `ValidationError` with one error of that code, at a path of fields and indexes."""
    detail = InitErrorDetails(type=coded(code, message), loc=path, input=given)
    return ValidationError.from_exception_data(title, [detail])


def code_of(error: Exception) -> str:
    """The diagnostic code for an error in converting a value or a time."""
    if isinstance(error, ReversedIntervalError):
        return "reversed-interval"
    return "bad-time" if isinstance(error, TimeError) else "bad-value"


def is_from_a_validator(found: ErrorDetails) -> bool:
    """Whether a validator function raised the error, as opposed to Pydantic's check of a type or a constraint."""
    return found["type"] not in _PYDANTIC_OWN and not isinstance(found.get("ctx", {}).get("error"), TimeError)


def recoded(error: ValidationError) -> ValidationError:
    """The same errors, each with a diagnostic code as its type."""
    details = [InitErrorDetails(type=recoded_error(e), loc=e["loc"], input=e["input"]) for e in error.errors()]
    return ValidationError.from_exception_data(error.title, details)


def with_types_kept(error: ValidationError) -> ValidationError:
    """The same errors, marked so that the model around them leaves their types alone."""
    details = [
        InitErrorDetails(type=coded(e["type"], e["msg"]), loc=e["loc"], input=e["input"]) for e in error.errors()
    ]
    return ValidationError.from_exception_data(error.title, details)


def recoded_error(found: ErrorDetails) -> PydanticCustomError:
    if found["type"] in CODES or found.get("ctx", {}).keys() == {"message"}:
        return coded(found["type"], found["msg"])
    if found["type"] == "extra_forbidden":
        is_time = found["loc"][-1] in ("start", "end", "spells", "time")
        advice = "write lifetime=(start, end)" if is_time else "an element's own values go in attributes={...}"
        return coded("unknown-attribute", f"there is no such field; {advice}")
    if found["type"] == "missing":
        return coded("missing-attribute", found["msg"])
    cause = found.get("ctx", {}).get("error")
    code = code_of(cause) if isinstance(cause, Exception) else "bad-value"
    if code == "bad-value" and found["loc"] and found["loc"][-1] in _TIME_FIELDS and "attributes" not in found["loc"]:
        code = "bad-time"
    return coded(code, found["msg"].removeprefix("Value error, "))
