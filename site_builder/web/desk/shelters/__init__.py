"""The screens on which a municipality says which of its shelters are open."""
