# The paper's scenario, with policies that spare the server: caches hold as many distinct contents
# as they can.
version: 1
policies:
  placement: steady
  selection: {name: priced, thrift: 30, last_call: 10}
  replication: {name: best-fit, origin_cost: 13}
  eviction: {name: worth, origin_cost: 13}
