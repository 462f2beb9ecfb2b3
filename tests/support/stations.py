"""Seeded surveys of stations along roads, with gaps."""

import numpy as np
import pandas


def road_survey(seed, count=700, relief=0.0, size=20_000.0):
    """`truth` is without the noise of 0.03 mGal. The field is that of many point masses."""
    rng = np.random.default_rng(seed)
    share, roads = rng.uniform(0, 1, count * 2 // 3), 7
    ends = rng.uniform(0, size, (2, roads, 2))
    start, end = ends[:, rng.integers(roads, size=len(share))]
    on_roads = start + share[:, None] * (end - start) + size / 50 * np.sin(9 * share)[:, None]
    points = np.vstack([on_roads, rng.uniform(0, size, (count, 2))])
    for centre in rng.uniform(0, size, (2, 2)):
        points = points[np.linalg.norm(points - centre, axis=1) > size / 9]
    x, y = points[:count].T
    height = relief * (1 + np.sin(x / 1300) * np.cos(y / 1700))
    truth = 1.5e-3 * x - 8e-4 * y - 60
    for east, north, depth in zip(
        *rng.uniform(0, size, (2, 60)), size * np.geomspace(0.025, 0.25, 60)
    ):
        below = depth + height
        truth += (
            rng.normal(0, 30 * depth / size)
            * depth**2
            * below
            / ((x - east) ** 2 + (y - north) ** 2 + below**2) ** 1.5
        )
    table = pandas.DataFrame(
        {"x": x, "y": y, "height_m": height, "bouguer_mgal": truth + rng.normal(0, 0.03, len(x))}
    )
    return table, truth
