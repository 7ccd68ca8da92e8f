"""What every package shares: errors, array types, display and distributions."""
