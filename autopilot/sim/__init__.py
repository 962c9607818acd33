"""A simulator of the game behind a real kRPC server.

It works in the game's own left-handed frames and shares no sign with the flight code. Unless a
name says otherwise, a vector is in the body's non-rotating frame: y through the north pole.
"""
