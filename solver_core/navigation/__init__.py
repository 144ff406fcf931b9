"""Searching along the front: projection, augmented start and race."""
