"""What goes differently in the red run and its twin."""
