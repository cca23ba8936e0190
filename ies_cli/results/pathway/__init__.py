"""The audited plans of the periods in; one audited dataset with the dimension `period`, and its tables, out."""
