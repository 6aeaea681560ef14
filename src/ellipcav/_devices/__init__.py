"""The two public objects, Cavity and Waveguide."""
