"""Reports, their formats, and the files that they go to."""
