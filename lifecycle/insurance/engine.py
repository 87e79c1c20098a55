"""One year of the company, and the sale of new policies."""

from typing import NamedTuple

from lifecycle.insurance.books import BONDS, STOCKS, Account, Basis, Books, Market, Rules
from lifecycle.insurance.portfolio import book_value, move_prices, trade_to, value_for_book
from lifecycle.insurance.sharing import SOLVENT, Surplus, allocate, smoothed_bonus, standing
from lifecycle.markets.economy import CASH_RATE
from solvers.compiled import Array, kernel, leaf


class Owed(NamedTuple):
    """What the survivors are guaranteed at the end of a year."""

    payment: float
    reserve: float  # after that payment
    had_all_survived: float  # both together
    surviving_share: float  # of guaranteed income
    mortality_surplus: float


@leaf
def _count_deaths(basis: Basis, books: Books, survivors: Array, path: int, year: int) -> Owed:
    payment = reserve = had_all_survived = before = surplus = 0.0
    for group in range(len(survivors)):
        lives, left, benefit = (
            books.lives[group, path],
            survivors[group, path],
            books.benefit[group, path],
        )
        factor = basis.annuity_factor[group, year + 1]
        payment += left * benefit
        reserve += left * benefit * factor
        before += lives * benefit
        had_all_survived += lives * benefit * (1.0 + factor)
        surplus += (lives - left - lives * basis.death_rate[group, year]) * benefit * (1.0 + factor)
        books.lives[group, path] = left
    return Owed(
        payment, reserve, had_all_survived, payment / before if before > 0.0 else 0.0, surplus
    )


@leaf
def _portfolio_wanted(rules: Rules, account: Account, owed: Owed) -> float:
    if owed.reserve == 0.0:
        return 0.0
    if rules.invest_all:
        held = account.market_value[STOCKS] + account.market_value[BONDS]
        return max(held + account.cash - owed.payment, 0.0)
    backed = owed.reserve + (account.contingency if rules.contingency_invested else 0.0)
    return value_for_book(rules, account, backed)


@leaf
def _book_surplus(
    rules: Rules,
    account: Account,
    owed: Owed,
    income: float,
    opening_book: float,
    opening_standing: int,
) -> None:
    """Allocate to policyholders.

    Equity gets the rest, and what assets beyond the reserve earned.
    """
    earned = income * (account.reserve / opening_book) if opening_book > 0.0 else 0.0
    surplus = Surplus(owed.mortality_surplus, earned, rules.guaranteed_rate * account.reserve)
    allocation = allocate(rules, surplus, opening_standing) if owed.payment > 0.0 else 0.0
    if allocation > 0.0 and not rules.survivors_inherit:
        allocation *= (owed.payment + owed.reserve) / owed.had_all_survived
    account.mortality_surplus = surplus.mortality
    account.asset_surplus = earned - surplus.guaranteed_interest
    account.allocation = allocation
    account.equity += (
        account.mortality_surplus + account.asset_surplus - allocation + (income - earned)
    )


@leaf
def _declare_bonus(rules: Rules, account: Account, owed: Owed) -> None:
    target = rules.contingency_target * (owed.payment + owed.reserve)
    usual = account.usual_bonus * owed.surviving_share
    account.bonus = smoothed_bonus(
        account.allocation, account.contingency, target, usual, rules.smoothing_bound
    )
    account.contingency = max(account.contingency + account.allocation - account.bonus, 0.0)


@leaf
def _pay_benefits(rules: Rules, books: Books, path: int, payment: float, reserve: float) -> None:
    """Pay the guarantee, and pay or annuitise the bonus in proportion to each one's reserve."""
    account = books.accounts[path]
    rate = account.bonus / (payment + reserve) if payment > 0.0 else 0.0
    account.guaranteed_payment, account.bonus_rate, account.usual_bonus = (
        payment,
        rate,
        account.bonus,
    )
    account.tested_reserve = payment + reserve
    if rules.annuitise:
        for group in range(len(books.benefit)):
            books.benefit[group, path] *= 1.0 + rate
        account.benefits, account.reserve = payment * (1.0 + rate), reserve * (1.0 + rate)
    else:
        account.benefits, account.reserve = payment + account.bonus, reserve
    account.cash -= account.benefits


@leaf
def _pay_shareholders(rules: Rules, books: Books, path: int, last_year: bool) -> None:
    """A dividend while solvent; all that is left, or lacking, once nobody is."""
    account, lives = books.accounts[path], 0.0
    for group in range(len(books.lives)):
        lives += books.lives[group, path]
    if last_year or lives == 0.0:
        account.to_shareholders = account.equity + account.contingency
        account.final_equity, account.wound_up = account.equity, 1
        account.equity = account.contingency = 0.0
    else:
        pays = account.equity > 0.0 and standing(rules, account) == SOLVENT
        account.to_shareholders = rules.dividend_rate * account.equity if pays else 0.0
        account.equity -= account.to_shareholders
    account.cash -= account.to_shareholders


@leaf
def _rest(account: Account) -> None:
    account.guaranteed_payment = account.benefits = account.to_shareholders = 0.0
    account.asset_surplus = account.mortality_surplus = account.allocation = 0.0
    account.bonus = account.bonus_rate = 0.0


@leaf
def close_paths(
    rules: Rules, basis: Basis, books: Books, market: Market, survivors: Array, year: int
) -> None:
    """Take every path from just after the payments of `year` to just after those of the next."""
    for path in range(books.accounts.size):
        account = books.accounts[path]
        if account.wound_up:
            _rest(account)
            continue
        opening_standing, opening_book = standing(rules, account), book_value(rules, account)
        interest = account.cash * market.returns[CASH_RATE, path]
        account.cash, account.equity = account.cash + interest, account.equity + interest
        income = move_prices(rules, books, market, path)
        owed = _count_deaths(basis, books, survivors, path, year)
        wanted = _portfolio_wanted(rules, account, owed)
        income += trade_to(rules, books, market.zero_prices, path, year + 1, wanted)
        _book_surplus(rules, account, owed, income, opening_book, opening_standing)
        _declare_bonus(rules, account, owed)
        _pay_benefits(rules, books, path, owed.payment, owed.reserve)
        _pay_shareholders(rules, books, path, year + 1 == basis.death_rate.shape[1])


@kernel
def close_year(
    rules: Rules, basis: Basis, books: Books, market: Market, survivors: Array, year: int
) -> None:
    """`close_paths`, for callers outside kernels."""
    close_paths(rules, basis, books, market, survivors, year)


@kernel
def invest(rules: Rules, books: Books, zero_prices: Array, year: int, amounts: Array) -> None:
    """Move `amounts` from cash into the portfolio, which is at its target mix already."""
    for path in range(amounts.size):
        account = books.accounts[path]
        if amounts[path] > 0.0:
            held = account.market_value[STOCKS] + account.market_value[BONDS]
            trade_to(rules, books, zero_prices, path, year, held + amounts[path])


@kernel
def pay_at_once(rules: Rules, books: Books, payment: float, reserve: float) -> None:
    """The first payment of a closed pool, with the bonus that the accounts hold."""
    for path in range(books.accounts.size):
        _pay_benefits(rules, books, path, payment, reserve)
