# Three anchors out of each other's range, and three ferries that carry what each one lacks.
# A request that its anchor misses waits for a ferry, and takes the backhaul after 12 s.
version: 1
duration: 66s
speed: 3
grants: [rates]
topology: {source: ring, uavs: 3, spacing: 200m}
uavs:
  cache: 400kB
  max_active: 6
  battery: unlimited
  mobility: fixed
  range: 20m
  backhaul: 20Mbps
  hover_period: 1s
groups:
  ferries:
    count: 3
    cache: 300kB
    backhaul: 0
    mobility:
      tour: {hover: 9s, transit: 6s, loading: 5s}
users: {cache: 0, deadline: 12s}
catalog: {contents: 16, size: 100kB}
workload: {zipf: 0.6, interval: 0.4s}
policies:
  placement: {name: pbc, split: 0.5}
  selection: wait-for-ferry
  replication: none
  eviction: fifo
  prefetch: ferry-selective
