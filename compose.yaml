# One server, Redis and workers that share a volume. See docs/deployment.md.
services:
  server:
    build: .
    restart: unless-stopped
    ports: ['127.0.0.1:8570:8570']
    volumes: ['data:/data']
    environment:
      MEDIA_MASHER_SECRET: ${MEDIA_MASHER_SECRET:?set it to 32 or more random characters}
      MEDIA_MASHER_PUBLIC_URL: ${MEDIA_MASHER_PUBLIC_URL:-}
      MEDIA_MASHER_ORIGINS: ${MEDIA_MASHER_ORIGINS:-}
      MEDIA_MASHER_REDIS: redis://redis:6379
      MEDIA_MASHER_QUOTA_BYTES: '50e9'
      MEDIA_MASHER_REQUESTS_PER_MINUTE: '1200'
    healthcheck:
      test:
        [
          CMD,
          node,
          -e,
          "fetch('http://127.0.0.1:8570/api/health').then(({ ok }) => process.exit(ok ? 0 : 1))",
        ]
      interval: 30s
    depends_on:
      redis: { condition: service_healthy }

  worker:
    build: .
    command: [worker]
    restart: unless-stopped
    volumes: ['data:/data']
    environment:
      MEDIA_MASHER_REDIS: redis://redis:6379
    deploy: { replicas: 2 }
    depends_on:
      redis: { condition: service_healthy }

  # It needs no persistence: the server submits again whatever Redis loses.
  redis:
    image: redis:7-alpine
    command: [redis-server, --save, '', --maxmemory-policy, noeviction]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
