"""From an analyser's trace to its resonances."""
