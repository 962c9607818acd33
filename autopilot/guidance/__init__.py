"""Where to point and how hard to burn. Pure: telemetry in, setpoint out."""
