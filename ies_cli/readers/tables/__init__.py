"""Tables as people save them, read into series on the model's calendar."""
