"""A smooth approximation to DAV 2004 R, the German annuitant table, which may not be shipped.

The coefficients are least-squares Chebyshev fits to the first-order aggregate table of the
Deutsche Aktuarvereinigung: one to log q in 1999, one to its yearly rate of decline.
"""

import numpy as np
from numpy.polynomial import Chebyshev

from lifecycle.mortality.life_table import LifeTable

NAME = "dav2004r-fit"
LABEL = f"{NAME} (a smooth approximation to DAV 2004 R)"
BASE_YEAR = 1999
_YOUNG, _OLD = (18, 55), (55, 120)

# fmt: off
_LOG_RATE = {
    "male": (
        (-6.7004, 0.981056, 0.276163, -0.110193, -0.0532732),
        (-2.70615, 2.68053, -0.3909, -0.145659, 0.0896335, 0.00544692, -0.000173823, -0.0294137,
         0.0118731),
    ),
    "female": (
        (-7.42873, 1.25107, 0.177977, -0.174907, 0.0241114),
        (-3.05042, 2.96304, -0.37256, -0.200366, 0.11181, 0.0264635, -0.030451, -0.0154281,
         0.0145595),
    ),
}
_TREND = {
    "male": (
        (0.0283888, -0.00396507, 0.00138608, -0.000687117, -0.000314391),
        (0.0190488, -0.00829492, 1.71675e-05, 0.00309457, -0.000601562, -0.00163557, 0.000933669,
         0.000351651, -0.000466733),
    ),
    "female": (
        (0.0276503, -0.00554943, 0.00153345, 0.00240291, -0.000592871),
        (0.0192332, -0.00794014, -0.00100375, 0.00327296, 0.000225754, -0.00195627, 0.000370799,
         0.000904047, -0.000325983),
    ),
}
# fmt: on


def fitted_cohort(sex: str, birth_year: int) -> LifeTable:
    """The cohort's rates from 18 to 121, where the table ends."""
    ages = np.arange(_YOUNG[0], _OLD[1] + 1)
    log_rate, trend = (
        np.where(ages < _OLD[0], Chebyshev(young, _YOUNG)(ages), Chebyshev(old, _OLD)(ages))
        for young, old in (_LOG_RATE[sex], _TREND[sex])
    )
    rates = np.exp(log_rate - trend * (birth_year + ages - BASE_YEAR))
    return LifeTable(LABEL, _YOUNG[0], np.append(np.minimum(rates, 1.0), 1.0))
