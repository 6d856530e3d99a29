"""The forecast, its cost and the roll-forward."""
