"""From a grid to the table in it."""
