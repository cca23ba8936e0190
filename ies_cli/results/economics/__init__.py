"""A plan in; its investments, cash flow, LCOE and shadow prices out."""
