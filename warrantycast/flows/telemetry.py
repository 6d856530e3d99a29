"""Keeps the libraries from reporting home."""

import os

SWITCHES = {
    "DO_NOT_TRACK": "1",
    "GX_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}


def turn_off_telemetry() -> None:
    """A variable that the user has set stays as it is."""
    for name, value in SWITCHES.items():
        os.environ.setdefault(name, value)
