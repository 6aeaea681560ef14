"""What callers pass: numbers, units, labels and materials, with their limits."""
