"""The building blocks of scenario sections."""

from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

from lifecycle.files.numbers import parse_number

_TRUTH = {"true": True, "false": False}


def key(default: Any, description: str, **limits: Any) -> Any:
    """A scenario key, with limits named as pydantic names them."""
    return Field(default, description=description, **limits)


def _kinds(annotation: Any) -> set[Any]:
    """The types and literal words that an annotation allows."""
    if get_origin(annotation) is Literal:
        return set(get_args(annotation))
    parts = get_args(annotation)
    return set().union(*map(_kinds, parts)) if parts else {annotation}


class Section(BaseModel):
    """A frozen group of keys. Unknown keys and values of the wrong type are refused."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        """Accept what can only mean one thing: "3.5%", "Male", 1e5 lives, a NumPy number."""
        annotation = cls.model_fields[str(info.field_name)].annotation
        kinds = _kinds(annotation)
        if hasattr(value, "tolist"):
            value = value.tolist()
        if isinstance(value, list | tuple):
            return tuple(value)
        if get_origin(annotation) is tuple and isinstance(value, int | float):
            return (value,)
        if isinstance(value, str) and str not in kinds:
            word = value.strip().lower()
            if word in kinds:
                return word
            if bool in kinds:
                return _TRUTH.get(word, value)
            number = parse_number(word, None if "," in word else ".")
            value = value if number is None else number
        if str in kinds and type(value) is int:
            return str(value)
        if int in kinds and isinstance(value, float) and value.is_integer():
            return int(value)
        return value

    @classmethod
    def fields_in_order(cls) -> dict[str, FieldInfo]:
        """The keys, with the rarely needed ones that sections share last."""
        base = next(kind for kind in cls.__mro__ if kind.__base__ is Section)
        shared = getattr(base, "model_fields", {})
        return dict(sorted(cls.model_fields.items(), key=lambda item: item[0] in shared))
