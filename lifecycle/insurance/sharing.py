"""Who gets the surplus, and when: allocation, and the one smoothing rule."""

from typing import NamedTuple

from lifecycle.insurance.books import BY_SOURCE, NOTHING, STATUTORY, Account, Rules
from lifecycle.insurance.portfolio import other_comprehensive_income
from solvers.compiled import leaf

SOLVENT, WEAK, IN_DEFICIT = range(3)
# Capital that equals the limit does not exceed it, whichever way it was rounded.
_ROUNDING = 1 + 1e-12


class Surplus(NamedTuple):
    """A year's result on the reserve."""

    mortality: float
    asset_return: float
    guaranteed_interest: float


@leaf
def standing(rules: Rules, account: Account) -> int:
    """Test equity, OCI and the contingency reserve against the solvency limit."""
    if not rules.solvency_test:
        return SOLVENT
    if account.equity < 0.0:
        return IN_DEFICIT
    capital = account.equity + account.contingency + other_comprehensive_income(rules, account)
    return SOLVENT if capital > _ROUNDING * rules.solvency_limit * account.tested_reserve else WEAK


@leaf
def allocate(rules: Rules, surplus: Surplus, opening_standing: int) -> float:
    """The policyholders' part of the surplus, which is never negative."""
    if rules.allocation == NOTHING or opening_standing == IN_DEFICIT:
        return 0.0
    mortality, assets = surplus.mortality, surplus.asset_return - surplus.guaranteed_interest
    if rules.allocation == BY_SOURCE:
        full = rules.mortality_share * max(mortality, 0.0) + rules.investment_share * max(
            assets, 0.0
        )
    else:
        full = rules.policyholder_share * max(mortality + assets, 0.0)
    if rules.allocation == STATUTORY:
        shared = rules.minimum_share * (max(mortality, 0.0) + surplus.asset_return)
        minimum = max(shared - surplus.guaranteed_interest, 0.0)
        return max(minimum, full) if opening_standing == SOLVENT else minimum
    return full if opening_standing == SOLVENT else 0.5 * full


@leaf
def smoothed_bonus(
    allocation: float, buffer: float, target: float, usual: float, bound: float
) -> float:
    """The bonus that maximises (15) of Maurer et al. (2014), given the opening `buffer`.

    With y the closing buffer over its `target`, the first-order condition is
    k y^3 + y = buffer / target + k, where k = 2 (usual / target)^2. The bonus then stays within
    a factor `bound` of the `usual` one, as far as the buffer allows.
    """
    if usual <= 0.0 or target <= 0.0:
        return allocation
    per_target = 1.0 / target
    weight, filled = 2.0 * (usual * per_target) ** 2, buffer * per_target
    # The root lies between `filled` and 1. From above, Newton's steps cannot overshoot it.
    level, step = max(filled, 1.0), 1.0
    while step > 1e-7 * level:
        slope = weight * level * level
        step = ((slope + 1.0) * level - filled - weight) / (3.0 * slope + 1.0)
        level -= step
    available = buffer + allocation
    return min(max(available - level * target, usual / bound), usual * bound, available)
