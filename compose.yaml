# Two servers, two workers and Redis on one data volume (docs/cluster.md).
#   GRASP_TOKEN=choose-a-secret docker compose up --build

x-grasp: &grasp
  build: .
  restart: unless-stopped
  depends_on: [redis]
  volumes: ['data:/data']

x-server: &server
  <<: *grasp
  environment:
    GRASP_REDIS: redis://redis:6379
    GRASP_TOKEN: ${GRASP_TOKEN:?Set GRASP_TOKEN to the token that imports and mutations must give}

services:
  server:
    <<: *server
    command: [serve]
    ports: ['127.0.0.1:4000:4000']

  summary-server:
    <<: *server
    command: [serve, --summaries-only]
    ports: ['127.0.0.1:4001:4000']

  worker:
    <<: *grasp
    command: [worker]
    environment:
      GRASP_REDIS: redis://redis:6379
    # The image's check asks /ready, and a worker has no port.
    healthcheck:
      disable: true
    deploy:
      replicas: 2

  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes: ['redis:/data']

volumes:
  data:
  redis:
