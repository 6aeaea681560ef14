"""What a cavity and a guide share: sizes and materials, coordinates and spectra."""
