"""The keys of the variable annuity. The defaults are those of Balter and Werker (2020)."""

from typing import Literal, Self

from pydantic import model_validator

from lifecycle.scenario.fields import Section, key
from lifecycle.scenario.insurer_sections import check_pool_size


class Buckets(Section):
    """Rates are continuously compounded. With this section, `run` lets retirees fund buckets."""

    riskless_rate: float = key(0.02, "Interest rate", ge=-0.1, le=0.3)
    sharpe_ratio: float = key(0.2, "Of the stock", ge=-2, le=2)
    volatility: float = key(0.2, "Of the stock", gt=0, le=0.8)
    horizon: int = key(20, "Number of yearly payments, the first at once", ge=1, le=150)
    lifelong: bool = key(False, "Pay up to retiree.max_age instead, weighted by annuity.table")
    wealth: float = key(100_000.0, "To be split over the buckets", gt=0, le=1e18)
    stock_exposure: float | Literal["optimal"] = key(
        0.35, "Long-run stock share, or optimal (Merton)"
    )
    smoothing_years: int = key(1, "Exposure runs down over these; 0 or 1 is none", ge=0, le=150)
    exposure_schedule: tuple[float, ...] | None = key(
        None,
        "Instead: multiples of the exposure 1, 2, ... years before payment; the last continues",
    )
    assumed_rate: float | tuple[float, ...] | Literal["constant-expectation", "optimal"] = key(
        "constant-expectation",
        "A number, a list for horizons 1, 2, ..., constant-expectation or optimal",
    )
    time_preference: float = key(0.03, "Rate at which utility is discounted", ge=-0.2, le=0.5)
    rate_shock: float = key(-0.01, "Change in interest for the conversion risk", ge=-0.2, le=0.2)
    lives: int | Literal["infinite"] = key("infinite", "Size of the pool that retirees form")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_pool_size(self.lives)
        rates = self.assumed_rate
        numbers = () if isinstance(rates, str) else rates if isinstance(rates, tuple) else (rates,)
        if any(abs(rate) > 0.5 for rate in numbers):
            raise ValueError("assumed_rate must be from -0.5 to 0.5. Write 3.5% as 0.035")
        if isinstance(self.stock_exposure, float) and abs(self.stock_exposure) > 5:
            raise ValueError("stock_exposure must be from -5 to 5. Write 35% as 0.35")
        schedule = self.exposure_schedule
        if schedule is not None and (not schedule or max(map(abs, schedule)) > 5):
            raise ValueError("exposure_schedule needs multiples from -5 to 5, such as [0.5, 1]")
        if schedule is not None and self.smoothing_years > 1:
            raise ValueError(
                "give exposure_schedule or smoothing_years, not both. Set smoothing_years = 1"
            )
        return self
