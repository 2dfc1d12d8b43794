"""`doctor`: tries each link from the feed to the public page, and gives the cause and the remedy of each fault."""
