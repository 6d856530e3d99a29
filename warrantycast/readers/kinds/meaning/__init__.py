"""What a table's values mean, where its headers alone would mislead."""
