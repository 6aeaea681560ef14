"""From Python's arguments to the kernels: checks, broadcasting, panels and threads."""
