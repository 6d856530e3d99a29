"""The model, the classical estimates, the life fits and the backtest."""
