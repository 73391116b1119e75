# Three anchors out of each other's range, and three ferries that carry what each one lacks.
# A request that its anchor misses waits for a ferry, and takes the backhaul after 12 s.
version: 1
duration: 60s
speed: 4
grants: [rates]
topology: {source: ring, uavs: 3, spacing: 200m}
uavs:
  cache: 1MB
  max_active: 6
  battery: unlimited
  mobility: fixed
  range: 20m
  backhaul: 20Mbps
  hover_period: 1s
groups:
  ferries:
    count: 3
    cache: 400kB
    backhaul: 0
    mobility:
      tour: {hover: 8s, transit: 7s, loading: 4s}
users: {cache: 0, deadline: 12s}
catalog: {contents: 40, size: 100kB}
workload: {zipf: 0.6, interval: 0.33s}
policies:
  placement: {name: pbc, split: 0.5}
  selection: wait-for-ferry
  replication: none
  eviction: fifo
  prefetch: ferry-selective
