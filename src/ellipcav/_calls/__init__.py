"""From Python's arguments to the kernels: checks, broadcasting and threads."""
