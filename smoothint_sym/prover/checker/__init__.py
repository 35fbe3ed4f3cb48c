"""Proving or refuting a typed statement for every N of a range."""
