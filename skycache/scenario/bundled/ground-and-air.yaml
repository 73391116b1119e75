# Three ground stations, each paired with a UAV that follows wandering users, after Araf et al.
# To replay a whole trace: --set workload.trace=FILE --set duration=null
version: 1
duration: 10min
speed: 5
topology: {source: ring, uavs: 3, spacing: 2km}
channel: {two_tier: {}, bandwidth: 20MHz, noise: -101}
uavs:
  cache: 1MB        # 100 contents
  max_active: 100
  battery: unlimited
  altitude: 40m
  mobility: fixed   # until the placement sends it elsewhere
  range: 10km
  backhaul: 20Mbps
groups:
  ground: {count: 3, cache: 2MB, altitude: 10m, speed: 0, fly_power: 0, backhaul: 100Mbps}
users:
  count: 18
  hotspots: [{x: 0m, y: 0m, radius: 600m}]
  mobility: {waypoint: {area: [[-600m, -600m], [600m, 600m]]}}
  attach: all
  cache: 0
  backhaul: 4Mbps   # out of every node's range, a user turns to the cloud
catalog: {contents: 5000, size: 10kB}
workload: {interval: 0.25s}
policies:
  period: 10s
  placement: {name: kmeans, start_from: uavs, preload: false, flight_budget: 20km}
  selection: ground-first
  replication: pair-exclusive
  eviction: window-lfu
