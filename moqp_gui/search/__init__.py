"""The search in the window: starts, drags, the race, the history and the shortlist."""
