"""What an editor does to a site: start it, import rivers, draft, issue and print."""
