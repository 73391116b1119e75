version: 1
seed: 7
duration: 20.0
warmup: 0.0
speed: 1.0
transport: iperf3
openflow: auto
plugins:
- inputs/plugin.py
grants: []
weights: {}
topology:
  source: grid
  uavs: 4
  server: u00
  spacing: 500.0
  columns: null
  span: null
  range: 1500.0
  links: null
channel:
  frequency: 2400000000.0
  bandwidth: 6400000.0
  power: 0.1
  noise: -84.0
  air_gain: 10.0
  air_exponent: 2.0
  los_m: 9.61
  los_n: 0.16
  los_loss: 1.0
  nlos_loss: 20.0
  setup: 0.03
  two_tier: null
uavs:
  cache: 3000000
  max_active: null
  battery: 2000.0
  server_battery: null
  fly_power: 11.0
  drag_power: 1.0
  read_energy: 0.0012
  write_energy: 0.0004
  altitude: 100.0
  mobility: hover
  speed: 10.0
  hover_period: 5.0
  hover_box: 5.0
  range: null
  coverage: null
  backhaul: 0.0
groups: {}
users:
  per_uav: 1
  count: null
  hotspots: []
  cache: 2000000
  mobility: fixed
  attach: nearest
  hysteresis: 0.0
  backhaul: 0.0
  deadline: null
  deadlines: {}
catalog:
  contents: 20
  size:
  - 500000
  - 1000000
  chunk: null
workload:
  zipf: 0.9
  interval: 0.5
policies:
  period: 5.0
  placement:
    name: kept
    spare: 1
  selection:
    name: kept
  replication:
    name: kept
  eviction:
    name: kept
  prefetch:
    name: kept
swaps:
- at: 10.0
  seam: placement
  policy:
    name: cps2du
    alpha: 0.5
    beta: 0.5
    w_s: 0.1
    w_n: 0.2
    w_h: 0.7
    z: 0.1
    chi: 1.0
    start_cost: 0.1
    normalise: true
    far_is_better: true
    random_start: true
faults:
- uav: null
  link:
  - u00
  - u01
  state: down
  at: 5.0
- uav: null
  link:
  - u00
  - u01
  state: up
  at: 8.0
