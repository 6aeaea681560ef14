"""The commands, each from its options to a report. A docstring there is the command's help."""
