"""The rules of the library's layout that import-linter does not hold."""

import graphlib
import importlib
from pathlib import Path

import grimp
import pytest

import solutions
from solutions.common.moved_modules import MOVED

ROOT = Path(solutions.__file__).parent


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("solutions", cache_dir=None)
    needs = {
        module: {m for m in graph.find_modules_directly_imported_by(module) if m != "solutions"}
        for module in graph.modules
    }
    assert set(graphlib.TopologicalSorter(needs).static_order()) == graph.modules


def test_no_file_starts_with_an_underscore_or_hides_a_public_function():
    files = [path for path in ROOT.rglob("*.py") if not path.stem.startswith("__")]
    assert [path.name for path in files if path.stem.startswith("_")] == []
    for path in files:
        package = importlib.import_module(".".join(path.parent.relative_to(ROOT.parent).parts))
        assert path.stem not in getattr(package, "__all__", []) or package is solutions, path


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_offers_the_very_objects_of_its_new_home(old):
    assert not (ROOT / f"{old.replace('.', '/')}.py").exists()
    module = importlib.import_module(f"solutions.{old}")
    home = importlib.import_module(f"solutions.{MOVED[old].split()[0]}")
    names = [name for name in vars(home) if not name.startswith("__")]
    assert names
    assert all(getattr(module, name) is getattr(home, name) for name in names)
