"""From SQL databases to files in the inbox."""
