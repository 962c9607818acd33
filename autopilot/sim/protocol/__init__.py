"""kRPC's messages and types, and procedures declared in them."""
