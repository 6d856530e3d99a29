"""Tells at each close whether each fix has worked. It comes before the model, which takes what is shown."""
