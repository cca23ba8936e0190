"""The inputs in, the solver's matrices out. The components write the rules; here they are joined."""
