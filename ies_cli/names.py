"""Labels made of several of the user's names, such as the columns of a table."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

Key = tuple[str, ...]


def labels_for(keys: Iterable[Key], separator: str = ".") -> dict[Key, str]:
    """The parts of each key, joined. Where two would read alike, a part that holds the separator goes in brackets."""
    plain = {key: separator.join(key) for key in keys}
    times = Counter(plain.values())
    labels, taken = {}, {label for label in times if times[label] == 1}
    for key, label in plain.items():
        if times[label] > 1:
            label = separator.join(f"[{part}]" if separator in part else part for part in key)
            while label in taken:
                label += "_"
            taken.add(label)
        labels[key] = label
    return labels


def is_case_file(name: str | Path) -> bool:
    return str(name).lower().endswith((".yaml", ".yml"))
