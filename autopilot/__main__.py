"""`python -m autopilot`, for when the command is not on the PATH."""

from autopilot.cli.app import main

main()
