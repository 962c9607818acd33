"""The kRPC protocol: sockets, calls, streams and the pace of ticks. It knows no physics."""
