# See docs/compose.md.

x-skycache: &skycache
  build: .
  init: true

x-health: &health
  test:
    - CMD
    - python
    - -Sc
    - >-
      from http.client import HTTPConnection;
      api = HTTPConnection("127.0.0.1", 8080); api.request("GET", "/healthz");
      assert api.getresponse().status == 200
  interval: 3s
  timeout: 3s
  retries: 5
  start_period: 5m # a large network takes minutes to build

x-client: &client
  depends_on:
    testbed:
      condition: service_healthy
  cap_drop: [ALL]
  cap_add: [DAC_OVERRIDE] # to read the token, which is closed to all but its owner

services:
  testbed:
    <<: *skycache
    healthcheck: *health
    environment:
      SKYCACHE_SCENARIO: ${SKYCACHE_SCENARIO:-}
      SKYCACHE_TOKEN: ${SKYCACHE_TOKEN:-}
      SKYCACHE_OPENFLOW: ${SKYCACHE_OPENFLOW:-ryu}
      SKYCACHE_PUBLIC_URL: http://127.0.0.1:${SKYCACHE_PORT:-8080}
      SKYCACHE_HOSTS: testbed
    ports: ["127.0.0.1:${SKYCACHE_PORT:-8080}:8080"]
    volumes: ["./experiments:/experiments"]
    cap_add:
      - NET_ADMIN # links and their rates
      - SYS_ADMIN # a namespace for each node
      - SYS_PTRACE # larger socket buffers for the switches
    devices: [/dev/net/tun]
    security_opt: [apparmor=unconfined] # Docker's profile forbids mounts
    ulimits:
      nofile: 16384

  workload:
    <<: [*skycache, *client]
    profiles: [workload]
    command: [sh, workload.sh]
    environment:
      SKYCACHE_URL: http://testbed:8080
      SKYCACHE_TOKEN: ${SKYCACHE_TOKEN:-}
    volumes: ["./experiments:/experiments:ro"]

  prometheus:
    <<: *client
    profiles: [prometheus]
    image: prom/prometheus:v3.5.0
    user: "0"
    entrypoint: [sh, /etc/skycache/prometheus.sh]
    environment:
      SKYCACHE_TOKEN: ${SKYCACHE_TOKEN:-}
    ports: ["127.0.0.1:${SKYCACHE_PROMETHEUS_PORT:-9090}:9090"]
    volumes:
      - ./docker:/etc/skycache:ro
      - ./experiments:/experiments:ro
      - metrics:/prometheus

  simulator:
    <<: *skycache
    profiles: [simulator]
    command: [sh, /usr/local/share/skycache/start.sh, --simulate]
    healthcheck: *health
    environment:
      SKYCACHE_SCENARIO: ${SKYCACHE_SCENARIO:-}
      SKYCACHE_TOKEN: ${SKYCACHE_TOKEN:-}
      SKYCACHE_PUBLIC_URL: http://127.0.0.1:${SKYCACHE_SIMULATOR_PORT:-8081}
    ports: ["127.0.0.1:${SKYCACHE_SIMULATOR_PORT:-8081}:8080"]
    volumes: ["./experiments:/experiments"]
    # With no capabilities it can neither become the folder's owner nor give files away.
    user: ${SKYCACHE_USER:-1000:1000}
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  metrics:
