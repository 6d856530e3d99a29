"""`warrantycast policy`: the price of a warranty."""
