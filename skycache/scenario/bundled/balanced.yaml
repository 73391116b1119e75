# The paper's scenario, with policies that gain on the server's share, on delay and on the first
# death at once.
version: 1
policies:
  placement: steady
  selection: {name: priced, thrift: 40, horizon: 8}
  replication: {name: best-fit, origin_cost: 3}
  eviction: {name: worth, origin_cost: 3}
