"""The committed copies in results/reference/: which there are, what made each, and their audit."""
