# For a university: docker compose up --build --scale worker=3
x-epidash: &epidash
  build: .
  environment:
    REDIS_URL: redis://redis:6379/0
    EPIDASH_JOB_SECONDS: ${EPIDASH_JOB_SECONDS:-600}
  depends_on: [redis]
  init: true  # as process 1, Epidash would not hear a SIGTERM that comes while it starts
  read_only: true
  tmpfs: [/tmp]
  restart: unless-stopped

services:
  web:
    <<: *epidash
    ports: ["8050:8050"]
  worker:
    <<: *epidash
    command: [epidash, worker]
    # A job's low priority counts only within its container. This is the weight of niceness 10.
    cpu_shares: 110
    # Time to finish a job, and a minute more. By default, Docker kills 10 seconds after SIGTERM.
    stop_grace_period: 1m${EPIDASH_JOB_SECONDS:-600}s
    healthcheck:
      disable: true
  redis:
    image: redis:7-alpine
    # Nothing is written to disk, and only results make room when the memory is full.
    command: [redis-server, --save, "", --maxmemory, 1gb, --maxmemory-policy, volatile-lru]
    restart: unless-stopped
