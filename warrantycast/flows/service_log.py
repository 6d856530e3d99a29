"""The log of `serve` is its output, and that of the scheduled runs, which are processes of their own."""

from warrantycast.names import printable, tolerate_any_name


def log(*lines: str) -> None:
    tolerate_any_name()
    for line in lines:
        print(printable(line), flush=True)
