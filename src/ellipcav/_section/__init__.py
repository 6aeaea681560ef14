"""The cross-section without units: roots, eigenfunctions, and the cut-offs in a band."""
