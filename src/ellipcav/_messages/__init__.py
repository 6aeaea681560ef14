"""What people read: warnings, progress, and numbers as text."""
