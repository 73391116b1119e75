# Table I of Bhuyan, Dutta and Biswas: four anchors, eight ferries, and a round of one hour.
# docs/ferries.md says where each value that the paper leaves out comes from.
version: 1
warmup: 2h
duration: 4h
grants: [rates]
topology: {source: ring, uavs: 4, spacing: 3km}
uavs:
  cache: 200MB
  max_active: 1000            # every anchor and every ferry
  battery: unlimited
  mobility: fixed
  range: 50m
  backhaul: 100Mbps
  hover_period: 60s
groups:
  ferries:
    count: 8
    cache: 25MB
    backhaul: 0
    mobility:
      tour: {hover: 600s, transit: 300s}
users: {cache: 0, deadline: 450s}
catalog: {contents: 2000, size: 1MB}
workload:
  zipf: 0.4
  interval: 0.25s             # one request a second in each community
  regions:
    count: 2
    layout: alternating
    exchange: {every: 4, distance: 200}
policies:
  period: 1h
  placement: pbc
  selection: wait-for-ferry
  replication: none
  eviction: fifo
  prefetch: ferry-selective
