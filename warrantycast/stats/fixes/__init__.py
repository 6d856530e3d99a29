"""Whether a fix worked. docs/fixes.md gives the method whole.

Read in this order: `record` for the claims and the three groups of cells, `comparison` for the groups at
equal age, `verdict` for the evidence, `timing` for when it should suffice, and `credit` for the forecast.
`assessment` puts them together.
"""
