"""From each tick's stream values to Telemetry."""
