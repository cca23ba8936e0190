"""Amounts as people write them in, plain numbers in the model's units out."""
