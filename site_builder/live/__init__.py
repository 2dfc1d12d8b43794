"""The long-running parts: the feed poller, the watcher and the preview server."""
