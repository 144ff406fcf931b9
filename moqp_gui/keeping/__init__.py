"""Keeping work and handing it on: studies, recovery, exports and images."""
