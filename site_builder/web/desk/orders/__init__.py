"""The screens on which a municipality enters the evacuation orders that it has issued."""
