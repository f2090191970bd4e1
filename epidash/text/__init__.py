"""Words and numbers in the reader's language, for the pages and the command line."""
