# Two cars drive up and down a road with eight roadside units, downloading as they go.
# Each unit's backhaul is slow, so it pays to have the next one fetch ahead.
version: 1
duration: 26s
transport: http
topology: {source: line, uavs: 8, spacing: 40m}
uavs:
  mobility: fixed
  speed: 0
  fly_power: 0
  altitude: 10m
  battery: unlimited
  coverage: 50m
  backhaul: 8Mbps
  hover_period: 0.25s
users:
  count: 2
  cache: 0
  hysteresis: 3m
  mobility:
    waypoint: {speed: 30, pause: 0s, area: [[0, -5], [280, 5]]}
catalog: {contents: 100, size: 5MB, chunk: 200kB}
workload:
  zipf: 0
  loop: closed
  phases:
    - {duration: 15s, interval: 1s}
    - {interval: 1h}  # a quiet end, so that every run stops at 26 s and sees the same handovers
policies: {placement: all, selection: edge, replication: none, eviction: lru, prefetch: markov}
