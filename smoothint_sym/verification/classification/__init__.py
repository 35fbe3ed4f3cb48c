"""The questions that §10.1 leaves open, for one family or a grid of them."""
