"""Files that people bring, from bytes to measurements."""
