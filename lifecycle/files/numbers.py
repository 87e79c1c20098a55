"""Numbers as people type them."""

import re
from decimal import Decimal

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.IGNORECASE | re.ASCII)
_SCALES = {"%": -2, "\u2030": -3}


def parse_number(text: str, decimal_comma: bool = False) -> float | None:
    """The number in `text`, or None. A percent or per-mille sign scales it."""
    text = text.strip().lstrip("'").replace("\u2212", "-")
    scale = _SCALES.get(text[-1:], 0)
    if scale:
        text = text[:-1].rstrip()
    if decimal_comma:
        text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        return None
    # Decimal arithmetic makes "3.5%" the very same float as 0.035.
    return float(Decimal(text).scaleb(scale)) if scale else float(text)
