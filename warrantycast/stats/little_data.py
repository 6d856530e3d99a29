"""When a product has so little data that its forecast rests mostly on the prior."""

FEW_CLAIMS = 20
HEAVY_PRIOR = 0.25


def has_little_data(claims: float, prior_weight: float) -> bool:
    return claims < FEW_CLAIMS or prior_weight >= HEAVY_PRIOR
