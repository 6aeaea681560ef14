"""From frequencies to cavities: design, fitting, neighbours and crossings."""
