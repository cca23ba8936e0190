"""The section `map`, written out as buildings, positions and streets."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ies_cli.case.base import as_list
from ies_cli.case.loading.imported import Imported
from ies_cli.case.loading.paths import replaced, value_at
from ies_cli.case.map import Layer, Map, MappedBuildings, Places
from ies_cli.errors import Fault, InputError
from ies_cli.formatting import some_of
from ies_cli.readers.maps.buildings import building_keys, demand_doubts, demand_sizes, names_of, needed_columns
from ies_cli.readers.maps.coordinates import LOCAL, Located, converted, is_in_degrees, located, street_lines
from ies_cli.readers.maps.features import Features
from ies_cli.readers.maps.formats import read_features

MAX_PLACES = 5_000


class MapReader:
    def __init__(self, imported: Imported, folder: Path) -> None:
        self.imported, self.folder = imported, folder
        self.points: dict[str, list[float]] = {}
        self.systems: dict[str, str] = {}
        self.groups: dict[str, list[str]] = {}

    def write_out(self, spec: Map) -> None:
        for key, read in (("buildings", self._buildings), ("sites", self._sites), ("streets", self._streets)):
            if layer := getattr(spec, key):
                with self._reading(key, layer):
                    read(layer)
        if len({crs == LOCAL for crs in self.systems.values()}) > 1:
            self._refuse("has layers in local metres and others on the globe; give each its true crs", "map")
        if self.imported.is_whole:
            self._place()
            self._name_groups()

    def _refuse(self, message: str, *path: str) -> None:
        self.imported.faults.append(Fault(message, path))
        self.imported.is_whole = False

    @contextmanager
    def _reading(self, key: str, layer: Layer) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._refuse(f"{layer.file}: {error}", "map", key)

    def _features(self, layer: Layer) -> Features:
        features = read_features(self.folder, layer, needed_columns(layer) if isinstance(layer, Places) else ())
        self.imported.hashes |= features.hashes
        return features

    def _places(self, key: str, spec: Places) -> tuple[Features, list[str], Located | None]:
        features = self._features(spec)
        if len(features.numbers) > MAX_PLACES:
            raise InputError(
                f"has {len(features.numbers):,} {key}, and the limit is {MAX_PLACES:,}; pick some with rows"
            )
        names, found = names_of(features, spec, key.removesuffix("s")), located(features, spec)
        if found:
            self.systems[key] = found.crs
            if nowhere := [names[row] for row in np.flatnonzero(np.isnan(found.points).any(axis=1))]:
                self.imported.doubts.append(Fault(f"{spec.file} has no place for {some_of(nowhere)}", ("map", key)))
        return features, names, found

    def _own(self, section: str) -> dict[str, Any]:
        own = self.imported.data.get(section)
        return {str(name): part for name, part in own.items()} if isinstance(own, dict) else {}

    def _put(self, section: str, value: Any) -> None:
        self.imported.data = self.imported.data | {section: value}

    def _locate(self, nodes: list[str], found: Located | None) -> None:
        for node, point in zip(nodes, found.points.round(9).tolist(), strict=True) if found else ():
            if not np.isnan(point).any():
                self.points.setdefault(node, point)

    def _buildings(self, spec: MappedBuildings) -> None:
        features, names, found = self._places("buildings", spec)
        written, own = value_at(self.imported.data, ("map", "buildings")), self._own("buildings")
        sizes = demand_sizes(features, spec)
        rows = building_keys(features, spec, written, sizes, found.footprints if found else None)
        notes = [*features.notes, *demand_doubts(spec, sizes, names)]
        self.imported.doubts += [Fault(f"{spec.file} {note}", ("map", "buildings")) for note in notes]
        mapped = {name: _over({"node": name} | row, own.get(name, {})) for name, row in zip(names, rows, strict=True)}
        given = {name: set(keys) for name, keys in mapped.items() if isinstance(keys, dict)}
        if unsized := [name for name, keys in given.items() if "archetype" in keys and "floor_area" not in keys]:
            message = f"{spec.file} gives no floor_area, nor storeys on a footprint, for {some_of(unsized)}"
            self.imported.doubts.append(Fault(f"{message}; the archetype's own area is taken", ("map", "buildings")))
        if bare := [name for name, keys in given.items() if not {"use", "archetype", "demand"} & keys]:
            if len(bare) == len(mapped):
                advice = "add demand, an archetype, or a use and a floor_area in columns or each"
                raise InputError(f"gives no building a demand; {advice}")
            message = f"{spec.file} has neither a demand nor a use for {some_of(bare)}, so they are left out"
            self.imported.doubts.append(Fault(message, ("map", "buildings")))
        nodes = [str(value_at(keys, ("node",))) for keys in mapped.values()]
        self._locate(nodes, found)
        self.groups["buildings"] = sorted({node for name, node in zip(names, nodes, strict=True) if name not in bare})
        self.points = {node: self.points[node] for node in self.groups["buildings"] if node in self.points}
        self.imported.mapped = [name for name in names if name not in own]
        self._put("buildings", {name: keys for name, keys in (own | mapped).items() if name not in bare})

    def _sites(self, spec: Places) -> None:
        _, names, found = self._places("sites", spec)
        if found is None:
            raise InputError("has no coordinates; name their columns with x and y")
        for name, point in zip(names, found.points.round(9).tolist(), strict=True):
            if self.points.get(name, point) != point:
                raise InputError(f"{name} is also the name of a building elsewhere; rename it, or leave name out")
        self._locate(names, found)
        self.groups["sites"] = names

    def _streets(self, spec: Layer) -> None:
        features = self._features(spec)
        lines, own = street_lines(features), self.imported.data.get("streets")
        self.systems["streets"] = str(features.crs)
        if own:
            raise InputError("stands beside `streets` in the case; keep one of the two")
        self._put("streets", lines)

    def _place(self) -> None:
        """A position that the case gives as x and y is in the map's own system."""
        own, systems = self._own("positions"), set(self.systems.values())
        axes = ("x", "y") if LOCAL in systems else ("longitude", "latitude")
        projected = {crs for crs in systems if crs != LOCAL and not is_in_degrees(crs)}
        for node, position in own.items() if systems and LOCAL not in systems else ():
            point = [value_at(position, (axis,)) for axis in "xy"]
            if not all(isinstance(each, int | float) for each in point):
                continue
            try:
                if len(projected) != 1:
                    raise InputError("the map has no one system for x and y; give latitude and longitude")
                own[node] = dict(zip(axes, converted(np.array([point], float), *projected)[0].tolist(), strict=True))
            except InputError as error:
                self._refuse(str(error), "positions", node)
        if LOCAL in systems and any(value_at(each, ("latitude",)) is not None for each in own.values()):
            self._refuse("the map is in local metres, so give x and y", "positions")
        if self.points or own:
            self._put("positions", {node: dict(zip(axes, at, strict=True)) for node, at in self.points.items()} | own)

    def _name_groups(self) -> None:
        """A node that is itself named `buildings` or `sites` keeps its name."""
        groups = {name: nodes for name, nodes in self.groups.items() if name not in self._own("positions")}
        for section, key in (("technologies", "at"), ("tariffs", "at"), ("networks", "nodes"), ("pipes", "plants")):
            parts = self.imported.data.get(section)
            for name, part in parts.items() if isinstance(parts, dict) else ():
                default = "sites" if key == "plants" and "sites" in groups else None
                if isinstance(part, dict) and (names := part.get(key, default)):
                    nodes = [node for each in as_list(names) for node in groups.get(str(each), [each])]
                    self.imported.data = replaced(self.imported.data, (section, name, key), nodes)


def _over(row: Any, own: Any) -> Any:
    """A demand is replaced whole."""
    if not (isinstance(row, dict) and isinstance(own, dict)) or "sum" in row:
        return own
    return row | {key: _over(row.get(key), value) for key, value in own.items()}
