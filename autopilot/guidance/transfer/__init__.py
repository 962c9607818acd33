"""From one sphere of influence to another."""
