"""All that runs the firmware or talks to a board. Nothing else knows mpremote."""
