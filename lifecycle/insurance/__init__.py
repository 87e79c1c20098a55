"""The insurer: one surplus engine for closed pools, for retirees and for valuation."""
