"""One short file to a command: parse, call the library, print."""
