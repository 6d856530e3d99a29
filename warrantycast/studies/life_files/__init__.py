"""Files of lives, as `fit` and `policy` take them."""
