"""`warrantycast prior`: a product's reliability from its components."""
