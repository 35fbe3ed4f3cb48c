"""The catalogue's derivations. Each takes a Setting and its options, and returns a Statement."""
