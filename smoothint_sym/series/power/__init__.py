"""The kind of term c·z^n/n^s, which has the fastest algorithms."""
