# What `docker compose up` starts: the paper's network, with batteries that never run out.
version: 1
uavs:
  battery: unlimited
workload: {zipf: 1.1, interval: 1s}  # or `none`, to leave all requests to your scripts
