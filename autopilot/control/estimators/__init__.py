"""What the controller learns in flight: torque, delay, noise and bending."""
