"""Reads, settles and checks the deliveries: the rules by which the inbox's files become one record."""
