"""The live side of weather warnings: what is fetched, what is missing, what is kept, and what a deploy may lower."""
