# The paper's scenario, with policies that spare the weakest battery, at a cost in delay. They show
# under a radio budget: --set uavs.fly_power=0 --set uavs.battery=20J
version: 1
policies:
  placement: {name: steady, on_server: false}
  selection: {name: priced, haste: 0, horizon: 3}
  replication: best-fit
  eviction: worth
