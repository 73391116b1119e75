# Three UAVs over three hotspots, after Lakiotakis, Sermpezis and Dimitropoulos; their unit of
# length is 10 m here. Swap the placement for `joint-greedy` to see the UAVs gather over the crowd.
version: 1
duration: 80s
speed: 5
transport: http
topology: {source: line, uavs: 3, spacing: 100m}
uavs:
  cache: 300kB
  max_active: 100
  battery: unlimited
  altitude: 40m
  mobility: fixed
  speed: 20
  hover_period: 1s
  coverage: 50m
  range: 0          # no relaying
  backhaul: 100Mbps
users:
  count: 24
  hotspots:
    - {x: 40m, y: 160m, radius: 40m, share: 1}
    - {x: 120m, y: 80m, radius: 40m, share: 6}
    - {x: 160m, y: 40m, radius: 40m, share: 1}
  attach: all
  cache: 0
  backhaul: 4Mbps   # a miss goes to the ground network
catalog: {contents: 20, size: 100kB}
workload: {zipf: 0.8, interval: 0.4s}
policies:
  period: 10s
  placement: kmeans
  selection: association
  replication: none
