"""`warrantycast fit`: life distributions for a sample of lives."""
