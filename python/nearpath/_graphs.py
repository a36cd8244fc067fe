"""The graphs of NetworkX, igraph and rustworkx as tables. None of them is imported."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from numbers import Number
from typing import Any

from ._columns import attributes
from ._edge_table import Table
from ._errors import InputError, InputWarning, warn
from ._headings import warn_of_vertex_weights
from ._options import allows_cycles


def from_networkx(graph: Any) -> Table:
    rows = list(graph.edges(data=True))
    data = [row[2] for row in rows]
    vertex_data = [one for _, one in graph.nodes(data=True)]
    return Table(
        tails=[row[0] for row in rows],
        heads=[row[1] for row in rows],
        columns=attributes(data),
        data=data,
        vertices=list(graph),
        vertex_columns=attributes(vertex_data),
        vertex_data=vertex_data,
        keys=list(graph.edges),
        undirected=not graph.is_directed(),
    )


def from_igraph(graph: Any) -> Table:
    """Vertices and edges go by their indices, and a vertex may be given by its name too."""
    pairs = graph.get_edgelist()
    on_vertices = {name: graph.vs[name] for name in graph.vs.attributes()}
    names = {v: name for v, name in enumerate(on_vertices.get("name", ())) if isinstance(name, str)}
    uses = Counter(names.values())
    return Table(
        tails=[tail for tail, _ in pairs],
        heads=[head for _, head in pairs],
        columns={name: graph.es[name] for name in graph.es.attributes()},
        vertices=range(graph.vcount()),
        vertex_columns=on_vertices,
        vertex_data=[vertex.attributes() for vertex in graph.vs],
        aliases={name: vertex for vertex, name in names.items() if uses[name] == 1},
        undirected=not graph.is_directed(),
    )


def payload_columns(payloads: list[Any]) -> dict[Any, list[Any]]:
    """Dicts give their items, numbers the column "weight", and other objects "payload"."""
    present = [payload for payload in payloads if payload is not None]
    if all(isinstance(payload, Mapping) for payload in present):
        return attributes([payload or {} for payload in payloads])
    numeric = all(isinstance(payload, Number) for payload in present)
    return {"weight" if numeric else "payload": payloads}


def from_rustworkx(graph: Any) -> Table:
    """Vertices and edges go by their indices, which have gaps once something is removed."""
    edges = dict(graph.edge_index_map().items())
    data = [payload for _, _, payload in edges.values()]
    vertices = list(graph.node_indices())
    vertex_data = [graph[vertex] for vertex in vertices]
    on_vertices = payload_columns(vertex_data)
    if vertex_data and not any(isinstance(payload, Mapping) for payload in vertex_data):
        on_vertices = {"payload": vertex_data}  # a number here is mostly a label
    return Table(
        tails=[tail for tail, _, _ in edges.values()],
        heads=[head for _, head, _ in edges.values()],
        columns=payload_columns(data),
        data=data,
        vertices=vertices,
        vertex_columns=on_vertices,
        vertex_data=vertex_data,
        keys=list(edges),
        undirected=not hasattr(graph, "in_degree"),
    )


def view_name(graph: Any) -> str | None:
    """The name of the class of a NetworkX edge view, such as "OutMultiEdgeDataView"."""
    kind = type(graph)
    is_view = kind.__module__.startswith("networkx.") and "Edge" in kind.__name__
    return kind.__name__ if is_view else None


def from_view(view: Any, given: dict[str, Any]) -> Table:
    """G.edges, or G.edges(...) with any data and keys. With keys, answers name edges by them."""
    name = str(view_name(view))
    if "Data" not in name:
        view = view(keys=True, data=True) if "Multi" in name else view(data=True)
    rows = list(view)
    if not rows:
        raise InputError("the graph has no edges")
    table = Table([row[0] for row in rows], [row[1] for row in rows], {})
    keyed = getattr(view, "keys", None) is True
    if keyed or "Data" not in name:
        table.keys = [row[: 2 + keyed] for row in rows]
    if len(rows[0]) > 2 + keyed:
        last = [row[-1] for row in rows]
        if all(isinstance(one, Mapping) for one in last):
            table.columns, table.data = attributes(last), last
        else:
            table.columns, table.default = {1: last}, 1
    if not name.startswith(("Out", "In")):
        table.undirected = allows_cycles(given) or "Data" not in name
        if not table.undirected and "undirected" not in given:
            warn(
                "these edges of an undirected graph are taken in the direction in which they are "
                'listed; pass of="simple-paths" to go both ways, or undirected="forward"',
                InputWarning,
            )
            table.fixed_structure = True
    return table


def from_graph(graph: Any, given: dict[str, Any]) -> Table | None:
    """None for an object of another kind."""
    if view_name(graph):
        return from_view(graph, given)
    if hasattr(graph, "is_multigraph"):
        table = from_networkx(graph)
    elif hasattr(graph, "get_edgelist") and hasattr(graph, "vs"):
        table = from_igraph(graph)
    elif hasattr(graph, "edge_index_map"):
        table = from_rustworkx(graph)
    else:
        return None
    if not table.columns and "weight" not in given and "vertex_weight" not in given:
        warn_of_vertex_weights(table.vertex_columns)
    return table
