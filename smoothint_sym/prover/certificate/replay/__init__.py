"""The Coq library's checks, repeated here so that only steps that Coq accepts are written."""
