import numpy as np
import pytest
from scipy.cluster.vq import kmeans

from operators.onsets.clusters import lloyd


@pytest.mark.parametrize("seed", range(5))
def test_k_means_equals_scipys(seed):
    points = np.random.default_rng(seed).normal(-15, 5, (60, 9))
    start = np.vstack([points[:3], np.full(9, 99.0)])  # the last gets no point
    np.testing.assert_allclose(lloyd(points, start)[0], kmeans(points, start)[0])
