"""The demand of buildings, metered or described."""
