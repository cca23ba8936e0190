"""One folder for each thing that a case can hold: its keys, inputs, rules and audit. `registry` lists them."""
