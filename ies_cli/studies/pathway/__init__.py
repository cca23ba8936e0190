"""A case with a pathway in; its plan, with foresight or without, its check on the year and its business case out."""
