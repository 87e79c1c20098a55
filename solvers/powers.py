"""Powers and power means, as constant relative risk aversion needs them."""

import math

from solvers.compiled import leaf

# A power mean of order e loses about 1e-16 / e to rounding, and differs from the geometric
# mean by about e times a log variance. Both are near 1e-9 here.
_GEOMETRIC_BELOW = 1e-7


@leaf
def power(base: float, exponent: float) -> float:
    """`base ** exponent`, by repeated squaring where the exponent is a whole number."""
    whole = int(exponent)
    if whole != exponent or whole < 0:
        return math.exp(exponent * math.log(base))
    result = base if whole & 1 else 1.0
    while whole > 1:
        whole >>= 1
        base *= base
        if whole & 1:
            result *= base
    return result


@leaf
def mean_term(amount: float, reference: float, risk_aversion: float) -> float:
    """What `amount` adds to a certainty equivalent. A nearby `reference` prevents overflow."""
    if abs(risk_aversion - 1.0) < _GEOMETRIC_BELOW:
        return math.log(amount / reference)
    return power(reference / amount, risk_aversion - 1.0)


@leaf
def from_mean(mean: float, reference: float, risk_aversion: float) -> float:
    """The certainty equivalent of amounts whose `mean_term`s average to `mean`."""
    if abs(risk_aversion - 1.0) < _GEOMETRIC_BELOW:
        return reference * math.exp(mean)
    return reference * math.exp(math.log(mean) / (1.0 - risk_aversion))


@leaf
def lifetime_value(
    consumption: float, continuation: float, horizon: float, risk_aversion: float
) -> float:
    """The constant consumption as good as `consumption` now and `continuation` from next year.

    `horizon` is the expected discounted number of years left, this one included.
    """
    now = mean_term(consumption, continuation, risk_aversion)
    later = mean_term(1.0, 1.0, risk_aversion)
    return from_mean(later + (now - later) / horizon, continuation, risk_aversion)
