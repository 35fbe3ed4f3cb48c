"""One module per group of claims; each lists its records in ``CLAIMS``."""
