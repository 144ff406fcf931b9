"""The features of the frame itself: files, running, status, appearance and help."""
