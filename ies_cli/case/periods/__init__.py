"""A case with a pathway in; a case of its own for each period out."""
