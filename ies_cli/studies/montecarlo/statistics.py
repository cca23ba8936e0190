"""What a table of samples says: their spread, and which inputs drive it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

PERCENTILES = (5, 25, 50, 75, 95)
OUTPUTS = ("total_cost", "emissions", "unserved_energy")


def spread(values: pd.Series) -> dict[str, float]:
    mean, deviation = float(values.mean()), float(values.std())
    return {
        "mean": mean,
        "deviation": deviation,
        "cv": deviation / abs(mean) if mean else np.nan,
        "min": float(values.min()),
        **{f"p{percent}": float(values.quantile(percent / 100)) for percent in PERCENTILES},
        "max": float(values.max()),
    }


def influence(samples: pd.DataFrame, inputs: Sequence[str], output: str) -> list[dict[str, Any]]:
    """The inputs, by the share of the output's variance that each explains alone in an additive polynomial fit."""
    samples = samples.dropna(subset=output)
    degree = 3 if len(samples) >= 12 * len(inputs) else 1
    values = samples[output].to_numpy()
    if len(samples) <= len(inputs) + 1 or np.ptp(values) <= 1e-9 * np.abs(values).max():
        return []
    table = samples[list(inputs)]
    scores = ((table - table.mean()) / table.std().replace(0, 1)).to_numpy()
    powers = scores[:, :, None] ** np.arange(1, degree + 1)
    powers -= powers.mean(axis=0)
    fitted = np.linalg.lstsq(powers.reshape(len(values), -1), values - values.mean())[0].reshape(len(inputs), degree)
    shares = (powers * fitted).sum(axis=2).var(axis=0) / values.var()
    correlations = samples[[*inputs, output]].corr("spearman")[output]
    ranked = sorted(zip(inputs, shares.tolist(), strict=True), key=lambda pair: -pair[1])
    return [
        {"input": name, "share_of_variance": share, "rank_correlation": float(correlations[name])}
        for name, share in ranked
    ]


def statistics_of(samples: pd.DataFrame, inputs: Sequence[str]) -> dict[str, Any]:
    return {
        "samples": len(samples),
        "status": samples.status.value_counts().to_dict(),
        "broken": samples.broken.str.split().explode().value_counts().to_dict(),
        "largest_gap": float(samples.gap.max()),
        **{output: spread(samples[output]) for output in OUTPUTS},
        "influence": {output: influence(samples, inputs, output) for output in OUTPUTS},
    }
