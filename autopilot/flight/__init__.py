"""One flight: its session, its loop, the pilot and its monitors, and the summary."""
