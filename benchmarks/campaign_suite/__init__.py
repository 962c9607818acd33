"""Random flights, and how they are judged. `benchmarks/campaign.py` runs them."""
