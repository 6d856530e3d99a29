"""The Bayesian model of the claim rate. docs/model.md gives it whole; each module gives its own part.

    log rate(l, a) = f(a) + u(l, a) + c(l + a)        for lot l at age a

Read in this order: `curve` and `design` for the terms, `likelihood` and `lag` for the data, `fit` and `noise`
for the posterior, `prior`, `hierarchy` and `pooling` for the priors, and `predict` for the forecast.

Each tuned constant says what it was set on: "the field data" are the real sets of docs/model.md, "notebooks"
is one of them, and "simulation" the worlds of benchmarks/accuracy.py. Tolerances and sizes of blocks only
trade time against precision.
"""
