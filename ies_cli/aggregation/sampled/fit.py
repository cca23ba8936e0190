"""How far the statistics of a sample are from those of its history."""

from typing import Any

import numpy as np

from ies_cli.aggregation.sampled.history import History
from ies_cli.aggregation.sampled.statistics import correlation_error, moments_of, ratio


def sample_errors(history: History, values: np.ndarray, probabilities: np.ndarray) -> dict[str, Any]:
    """Root mean squares over the variables that vary. Means and deviations are in the history's deviations."""
    real, drawn = moments_of(history.values), moments_of(values, probabilities)
    varies = real.deviation > 0
    differences = {
        "mean": ratio(drawn.mean - real.mean, real.deviation),
        "deviation": ratio(drawn.deviation - real.deviation, real.deviation),
        "skewness": drawn.skewness - real.skewness,
        "kurtosis": ratio(drawn.kurtosis - real.kurtosis, real.kurtosis),
    }

    def over(columns: np.ndarray) -> dict[str, float]:
        columns = columns[varies[columns]]
        errors = {key: np.linalg.norm(each[columns]) / np.sqrt(len(columns) or 1) for key, each in differences.items()}
        correlation = correlation_error(real.unit_columns[:, columns], drawn.unit_columns[:, columns])
        return {
            "variables": len(columns),
            **{key: float(each) for key, each in errors.items()},
            "correlation": correlation,
        }

    by_series = {name: over(columns) for name, columns in history.names.items() if varies[columns].any()}
    return {"errors": over(np.arange(len(varies))), "errors_by_series": by_series}
