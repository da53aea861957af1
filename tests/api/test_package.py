import pkgutil
from importlib import import_module

import pytest

import bwt_tui
from bwt_tui import _api
from tests.processes import wait_until
from tests.samples import prose

MODULES = [import_module(f"{_api.__name__}.{m.name}") for m in pkgutil.iter_modules(_api.__path__)]


def test_the_package_exports_what_its_api_modules_do():
    offered = {name: getattr(module, name) for module in MODULES for name in module.__all__}
    assert {name: getattr(bwt_tui, name) for name in bwt_tui.__all__} == offered
    assert all(value.__doc__ for value in offered.values())
    assert not hasattr(bwt_tui, "nothing")


def test_a_run_can_be_resumed_for_more(tmp_path):
    run = bwt_tui.Run.start(prose(900), tmp_path / "run.bwts", method="sample", evaluations=50)
    wait_until(lambda: run.state == "finished")
    run.resume(evaluations=25)
    wait_until(lambda: run.state == "finished")
    assert run.progress.evaluations == run.progress.sample.count == 75
    with pytest.raises(bwt_tui.BwtError, match="exists"):
        bwt_tui.Run.start("banana", tmp_path / "run.bwts", seconds=1)
