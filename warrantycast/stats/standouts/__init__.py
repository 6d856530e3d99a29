"""The values of an attribute whose claims lie outside the ordinary spread of its values."""
