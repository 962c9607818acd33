"""The bodies, with their air, their ground and their spheres of influence."""
