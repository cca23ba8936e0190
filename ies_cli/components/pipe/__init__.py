"""Heat and cooling networks of pipes as they are bought: a tree from each plant to the buildings that connect."""
