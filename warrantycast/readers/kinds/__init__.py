"""From a table to rows of one kind: sales, claims, products and so on."""
