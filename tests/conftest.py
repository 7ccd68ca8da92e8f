import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def data():
    """Simulated rows with text labels: a response, two numbers and a factor."""
    rng = np.random.default_rng(7)
    table = pd.DataFrame({"x": rng.integers(1, 200, 40).astype(float), "z": rng.normal(size=40)})
    table["g"] = np.resize(["b", "a", "c"], 40)
    table["y"] = 1 + 0.02 * table["x"] - table["z"] + (table["g"] == "c") + rng.normal(size=40)
    return table.set_axis([f"r{i}" for i in range(40)])
