import json

import networkx as nx
import pytest

import linkstat


@pytest.mark.parametrize("keywords", [{}, {"edges": "links"}, {"edges": "joints", "nodes": "links"}])
@pytest.mark.parametrize("name", ["three-point-hitch", "potato-digger", "roof-truss"])
def test_the_round_trip_is_exact(name, keywords):
    mechanism = linkstat.load(name)
    data = json.loads(json.dumps(nx.node_link_data(mechanism.graph, **keywords)))
    for back in (linkstat.Mechanism(data), linkstat.Mechanism(nx.node_link_graph(data, **keywords))):
        assert dict(back.joints) == dict(mechanism.joints)
        assert linkstat.solve(back).warnings == linkstat.solve(mechanism).warnings
