"""`autopilot doctor`: checks the link and the vessel, and says how to mend what is wrong."""
