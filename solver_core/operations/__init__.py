"""Long-running work: re-planning and batches."""
