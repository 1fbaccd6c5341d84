"""A fit in the words and units of its reader. No number that is stored depends on this."""
