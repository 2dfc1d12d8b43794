"""A watcher can be stopped while it waits for another process."""

import threading

from site_builder.build import BUILD_LOCK
from site_builder.publish.locks import locked
from site_builder.watch.watcher import Watcher


def test_a_stop_ends_the_wait_for_a_deploy_that_holds_the_site(site):
    watcher, results = Watcher(site.folder, None, None), []
    thread = threading.Thread(target=lambda: results.append(watcher.run(once=True)), daemon=True)
    with locked(site.folder / ".kawaraban" / BUILD_LOCK):
        thread.start()
        watcher.stop()
        thread.join(30)
        assert results == [False]
