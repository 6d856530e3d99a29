"""Detection, and the alerts' lives from one close to the next."""
