"""Running students' code in a kernel of its own, under limits."""
