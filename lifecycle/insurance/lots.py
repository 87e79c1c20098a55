"""Par bonds and stocks held in lots, and sold oldest first."""

from lifecycle.insurance.books import AMOUNT, TERMS, Account
from solvers.compiled import Array, leaf


@leaf
def age_bonds(lots: Array, prices: Array, path: int) -> tuple[float, float, float]:
    """Let a year pass. Return the coupons, the face redeemed, and the value of what is left."""
    maturity = lots.shape[2]
    redeemed = lots[path, AMOUNT, 0]
    coupons = redeemed * lots[path, TERMS, 0]
    value = annuity = 0.0
    for left in range(maturity - 1):
        face, rate = lots[path, AMOUNT, left + 1], lots[path, TERMS, left + 1]
        lots[path, AMOUNT, left], lots[path, TERMS, left] = face, rate
        annuity += prices[left, path]
        coupons += face * rate
        value += face * (rate * annuity + prices[left, path])
    lots[path, AMOUNT, maturity - 1] = 0.0
    return coupons, redeemed, value


@leaf
def buy_bonds(lots: Array, prices: Array, path: int, amount: float) -> None:
    """Buy new bonds, whose coupon makes them worth their face."""
    last, annuity = lots.shape[2] - 1, 0.0
    for left in range(last + 1):
        annuity += prices[left, path]
    lots[path, AMOUNT, last] += amount
    lots[path, TERMS, last] = (1.0 - prices[last, path]) / annuity


@leaf
def sell_bonds(lots: Array, prices: Array, path: int, proceeds: float) -> float:
    """Raise `proceeds`, and return the cost of the bonds sold."""
    cost = annuity = 0.0
    for left in range(lots.shape[2]):
        annuity += prices[left, path]
        price, face = (
            lots[path, TERMS, left] * annuity + prices[left, path],
            lots[path, AMOUNT, left],
        )
        if face * price >= proceeds:
            sold = proceeds / price
            lots[path, AMOUNT, left] -= sold
            return cost + sold
        lots[path, AMOUNT, left] = 0.0
        cost, proceeds = cost + face, proceeds - face * price
    return cost


@leaf
def buy_stocks(lots: Array, account: Account, path: int, year: int, amount: float) -> None:
    """Add to this year's lot."""
    lots[path, AMOUNT, year] += amount / account.stock_price
    lots[path, TERMS, year] = account.stock_price


@leaf
def sell_stocks(lots: Array, account: Account, path: int, year: int, proceeds: float) -> float:
    """Raise `proceeds`, and return the cost of the stocks sold."""
    cost, units = 0.0, proceeds / account.stock_price
    while True:
        lot = account.oldest_lot
        sold = min(units, lots[path, AMOUNT, lot])
        lots[path, AMOUNT, lot] -= sold
        cost, units = cost + sold * lots[path, TERMS, lot], units - sold
        if units <= 0.0 or lot == year:
            return cost
        account.oldest_lot += 1
