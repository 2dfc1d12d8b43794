"""Made-up floods: the exercise that ships, and the gallery of every state of a page."""
