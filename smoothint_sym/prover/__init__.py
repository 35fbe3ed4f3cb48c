"""The sign of an expression in N, proved for every N of a range."""
