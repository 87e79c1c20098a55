"""The asset side: prices, trades and carrying values."""

from lifecycle.insurance import lots
from lifecycle.insurance.books import BONDS, STOCKS, Account, Books, Market, Rules
from lifecycle.markets.economy import BOND_GROWTH, COUPON, DIVIDEND, STOCK_GROWTH
from solvers.compiled import Array, leaf


@leaf
def _carried(rules: Rules, account: Account, asset: int) -> float:
    share = rules.at_cost[asset]
    return share * account.cost[asset] + (1.0 - share) * account.market_value[asset]


@leaf
def book_value(rules: Rules, account: Account) -> float:
    """The portfolio as the income statement sees it."""
    return _carried(rules, account, STOCKS) + _carried(rules, account, BONDS)


@leaf
def other_comprehensive_income(rules: Rules, account: Account) -> float:
    """The unrealised gains that the balance sheet shows and the income statement does not."""
    stocks = account.market_value[STOCKS] - account.cost[STOCKS]
    bonds = account.market_value[BONDS] - account.cost[BONDS]
    return rules.in_oci[STOCKS] * stocks + rules.in_oci[BONDS] * bonds


@leaf
def move_prices(rules: Rules, books: Books, market: Market, path: int) -> float:
    """Collect dividends, coupons and redemptions. Return them as income, with fair-value gains."""
    account, returns = books.accounts[path], market.returns
    stocks, bonds = account.market_value[STOCKS], account.market_value[BONDS]
    if rules.lots:
        coupons, redeemed, bonds_now = lots.age_bonds(books.bond_lots, market.zero_prices, path)
    else:
        coupons, redeemed, bonds_now = (
            bonds * returns[COUPON, path],
            0.0,
            bonds * returns[BOND_GROWTH, path],
        )
    received, stocks_now = (
        coupons + stocks * returns[DIVIDEND, path],
        stocks * returns[STOCK_GROWTH, path],
    )
    account.stock_price *= returns[STOCK_GROWTH, path]
    account.market_value[STOCKS], account.market_value[BONDS] = stocks_now, bonds_now
    account.cost[BONDS] -= redeemed
    account.cash += received + redeemed
    stock_gain, bond_gain = stocks_now - stocks, bonds_now + redeemed - bonds
    return (
        received
        + (1.0 - rules.at_cost[STOCKS]) * stock_gain
        + (1.0 - rules.at_cost[BONDS]) * bond_gain
    )


@leaf
def value_for_book(rules: Rules, account: Account, book: float) -> float:
    """The market value that, held in the target mix, is carried at `book`.

    A sale releases average cost and a purchase adds its price, so the carrying value is piecewise
    linear in the market value, with a break for each asset. For lots this is approximate.
    """
    early, late = STOCKS, BONDS
    if (
        account.market_value[STOCKS] * rules.mix[BONDS]
        > account.market_value[BONDS] * rules.mix[STOCKS]
    ):
        early, late = late, early
    early_value, late_value = account.market_value[early], account.market_value[late]
    early_book, late_book = _carried(rules, account, early), _carried(rules, account, late)
    late_slope = rules.mix[late] * (late_book / late_value if late_value > 0.0 else 1.0)
    early_slope = rules.mix[early] * (early_book / early_value if early_value > 0.0 else 1.0)
    if book * rules.mix[early] <= early_value * (early_slope + late_slope):
        return book / (early_slope + late_slope)
    book += early_value - early_book
    if book * rules.mix[late] <= late_value * (rules.mix[early] + late_slope):
        return book / (rules.mix[early] + late_slope)
    return book + late_value - late_book


@leaf
def _trade(
    rules: Rules, books: Books, prices: Array, path: int, year: int, asset: int, value: float
) -> float:
    account = books.accounts[path]
    held = account.market_value[asset]
    bought = value - held
    account.cash -= bought
    account.market_value[asset] = value
    if bought >= 0.0:
        account.cost[asset] += bought
        if rules.lots and asset == STOCKS:
            lots.buy_stocks(books.stock_lots, account, path, year, bought)
        elif rules.lots:
            lots.buy_bonds(books.bond_lots, prices, path, bought)
        return 0.0
    if not rules.lots:
        released = account.cost[asset] * -bought / held
    elif asset == STOCKS:
        released = lots.sell_stocks(books.stock_lots, account, path, year, -bought)
    else:
        released = lots.sell_bonds(books.bond_lots, prices, path, -bought)
    account.cost[asset] -= released
    return rules.at_cost[asset] * (-bought - released)


@leaf
def trade_to(
    rules: Rules, books: Books, prices: Array, path: int, year: int, value: float
) -> float:
    """Hold `value` in the target mix. Return the gains realised on assets carried at cost."""
    on_stocks = _trade(rules, books, prices, path, year, STOCKS, value * rules.mix[STOCKS])
    return on_stocks + _trade(rules, books, prices, path, year, BONDS, value * rules.mix[BONDS])
