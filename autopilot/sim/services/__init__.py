"""The procedures that the simulator serves, one file for each kRPC service or class."""
