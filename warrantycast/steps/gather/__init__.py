"""From the warehouse to each product's history and terms."""
