"""SpaceCenter.Orbit and ClosestApproach. Angles are in radians."""
