global:
  scrape_interval: 2s

scrape_configs:
  - job_name: skycache
    authorization:
      credentials_file: /tmp/token # written by prometheus.sh
    static_configs:
      - targets: ["testbed:8080"]
