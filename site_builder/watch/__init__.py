"""`watch`: the long-running loop that follows the feed and the site's files, builds and deploys."""
