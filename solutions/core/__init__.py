"""From a design matrix to its QR factor, a fit and predictions."""
