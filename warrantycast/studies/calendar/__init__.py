"""`warrantycast calendar`: between life in hours and claims along the calendar."""
