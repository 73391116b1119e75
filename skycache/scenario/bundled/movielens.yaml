# The pairs of `ground-and-air` with nothing moving, for --set workload.trace=ratings.csv.
# A trace's user N is hK, with K = N mod 9. It belongs to pair K mod 3, and to its UAV if K < 3.
version: 1
topology: {source: line, uavs: 3, spacing: 2km}
channel: {two_tier: {}, bandwidth: 20MHz, noise: -101}
uavs:
  cache: 1MB        # 100 contents
  max_active: 100
  battery: unlimited
  altitude: 40m
  mobility: fixed
  hover_period: 314s
  range: 10km
  backhaul: 20Mbps
groups:
  ground:
    count: 3
    at: [[0km, 1km], [2km, 1km], [4km, 1km]]
    cache: 2MB
    altitude: 10m
    speed: 0
    fly_power: 0
    backhaul: 100Mbps
users:
  count: 9
  hotspots:
    - {x: 0km, y: 0km}
    - {x: 2km, y: 0km}
    - {x: 4km, y: 0km}
    - {x: 0km, y: 900m}
    - {x: 2km, y: 900m}
    - {x: 4km, y: 900m}
    - {x: 0km, y: 1100m}
    - {x: 2km, y: 1100m}
    - {x: 4km, y: 1100m}
  attach: all
  cache: 0
catalog: {size: 10kB}
workload: {interval: 1s}
policies:
  period: 314s      # the paper's mean of 314 requests a slot
  placement: all
  selection: ground-first
  replication: pair-exclusive
  eviction: window-lfu
