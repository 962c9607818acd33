"""What makes the game harder to fly than a rigid body on a perfect link."""
