"""The compiled half of the method. Every kernel works on eight lanes at once, or on one."""
