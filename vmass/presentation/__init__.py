"""What reports share: the console, output files, the page frame and its styles."""
