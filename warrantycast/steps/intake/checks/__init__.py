"""The checks of a close's data as a whole."""
