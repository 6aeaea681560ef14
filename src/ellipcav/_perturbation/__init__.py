"""From a sample's material to the change in a resonance, and back."""
