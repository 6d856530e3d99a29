"""The reports, the summary and the notifications."""
