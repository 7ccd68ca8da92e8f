"""From a table and a formula to a design matrix: the one door for users' data."""
