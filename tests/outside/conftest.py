"""Some peers are installed in an environment of their own. Elsewhere, the tests that import them are skipped."""

import ast
from importlib.util import find_spec

import pytest

PEERS = {"egret", "pandapipes", "pandapower", "pypsa"}


class NeedsPeer(pytest.Module):
    def collect(self):
        pytest.skip("Egret, pandapower, pandapipes or PyPSA is not installed; make test-peers runs this file")


def pytest_pycollect_makemodule(module_path, parent):
    statements = ast.parse(module_path.read_text(encoding="utf-8")).body
    imported = {alias.name for each in statements if isinstance(each, ast.Import) for alias in each.names}
    if all(find_spec(peer) for peer in PEERS & imported):
        return None
    return NeedsPeer.from_parent(parent, path=module_path)
