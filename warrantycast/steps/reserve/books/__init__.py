"""What is booked beside the reserves: unpaid claims, adjustments and expected recoveries."""

from warrantycast.steps.reserve.books.step import keep_books, open_books

__all__ = ["keep_books", "open_books"]
