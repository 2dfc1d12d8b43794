"""What lets a build skip work: the inventory of inputs, the units and their cache."""
