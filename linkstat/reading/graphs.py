"""Between a file's data and a networkx graph."""

from typing import Any

import networkx as nx

from linkstat.errors import InputError
from linkstat.reading.tidying import SOURCE_LINK


def graph_of(data: dict[str, Any]) -> nx.MultiGraph:
    graph = nx.MultiGraph(**{key: value for key, value in data.items() if key not in ("links", "joints")})
    graph.add_nodes_from((link.pop("id"), link) for link in data["links"])
    for joint in data["joints"]:
        joint[SOURCE_LINK] = joint["source"]  # node_link_data overwrites "source" and "target"
        graph.add_edges_from([(joint["source"], joint["target"], joint.pop("id"), joint)])
    return graph


def data_of(graph: nx.Graph) -> dict[str, Any]:
    joints = []
    edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    for first, second, *key, keys in edges:
        keys = dict(keys)
        if (source := keys.pop(SOURCE_LINK, None)) is not None:
            keys.setdefault("source", source)
        joint = {"id": key[0] if key else None, "source": first, "target": second} | keys
        if "source" in keys and "target" not in keys:
            joint["target"] = first if str(keys["source"]) == str(second) else second
        if "source" not in keys and not graph.is_directed():
            raise InputError(
                f'edge {first}–{second}: an undirected graph forgets which link is the source; give the edge a "source"'
                " attribute, or use a MultiDiGraph (directed=True in node_link_graph)"
            )
        joints.append(joint)
    return {**graph.graph, "links": [{"id": link, **keys} for link, keys in graph.nodes.data()], "joints": joints}
