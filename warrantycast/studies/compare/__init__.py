"""`warrantycast compare`: two products, values of an attribute or ranges of lots, at equal age."""
