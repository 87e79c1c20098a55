"""Market-consistent valuation: the economic balance sheet, and a with-profits contract."""
