"""The parts of the attitude benchmark. benchmarks/attitude.py runs them."""
