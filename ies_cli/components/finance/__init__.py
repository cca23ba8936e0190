"""The terms of the business case in; with `optimise`, the costs that make the least total the highest NPV."""
