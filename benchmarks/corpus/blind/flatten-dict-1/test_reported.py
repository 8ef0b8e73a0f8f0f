import numpy as np
from flatten_dict import flatten


def test_metrics_become_columns():
    metrics = {"epoch": 3, "loss": np.array([0.5, 0.25])}
    flat = flatten(metrics, reducer="dot", enumerate_types=(np.ndarray,))
    assert flat == {"epoch": 3, "loss.0": 0.5, "loss.1": 0.25}
