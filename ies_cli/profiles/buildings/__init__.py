"""Described buildings, their bills and envelopes in; their demands and what each scheme saves out."""
