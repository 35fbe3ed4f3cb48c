"""The bump function, its integral, the extensions to real N and tuples, and decoding."""
