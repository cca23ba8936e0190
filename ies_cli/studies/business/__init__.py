"""A plan in; business as usual, and what the plan gains on it under these or other numbers, out."""
