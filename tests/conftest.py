import os
import socket
import threading
from pathlib import Path

import pytest

from tests.smard_server import Smard


@pytest.fixture(scope="session")
def real_data():
    """The folder of real records and systems, which cannot ship with the project."""
    folder = os.environ.get("MORROW_TEST_DATA")
    if not folder:
        pytest.skip("MORROW_TEST_DATA is not set, so there is no real data to test on")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def closed_url():
    """A loopback port that is ours, and that nothing listens on."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path_factory, closed_url):
    """No test reaches SMARD, a proxy or the user's cache."""
    monkeypatch.setenv("MORROW_SMARD_URL", closed_url)
    monkeypatch.setenv("MORROW_CACHE", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def smard(offline, monkeypatch):
    """A loopback server that downloads go to, with no pause between attempts."""
    with Smard() as server:
        monkeypatch.setenv("MORROW_SMARD_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setattr("scenarios.smard.client.PAUSES_SECONDS", (0, 0, 0))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()
