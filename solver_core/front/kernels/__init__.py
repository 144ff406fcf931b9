"""The compiled bookkeeping of the weight mesh."""
