"""Finding the steps of a proof."""
