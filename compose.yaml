# For a university: docker compose up --build --scale worker=3
x-epidash: &epidash
  build: .
  environment:
    REDIS_URL: redis://redis:6379/0
  depends_on: [redis]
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
    healthcheck:
      disable: true
  redis:
    image: redis:7-alpine
    # Nothing is written to disk, and only results make room when the memory is full.
    command: [redis-server, --save, "", --maxmemory, 1gb, --maxmemory-policy, volatile-lru]
    restart: unless-stopped
