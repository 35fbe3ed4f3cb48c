"""The command line: it reads arguments and files, calls and prints."""
