"""The models of a pathway's periods in; one model, in which what is built carries over, out."""
