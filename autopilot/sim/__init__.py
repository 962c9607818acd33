"""A simulator of the game behind a real kRPC server.

It works in the game's own left-handed frames and shares no sign with the flight code. Unless a
name says otherwise, a vector is in the non-rotating frame of the body that the vessel is at, with
y through the north pole.
"""
