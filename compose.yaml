# Reads its settings from .env: see docs/deployment.md. Put a proxy that ends TLS before port 8000.
x-portal: &portal
  build: .
  env_file: .env
  environment:
    DATABASE_URL: postgres://fcm:${POSTGRES_PASSWORD:?Set it in .env}@database/fcm
    REDIS_URL: redis://redis/0
    FCM_PROXIES: "1"
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-5}
  volumes:
    - data:/data
  restart: unless-stopped
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  migrate:
    <<: *portal
    command: fcm migrate
    restart: "no"
    depends_on:
      database:
        condition: service_healthy
  web:
    <<: *portal
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/ready/')"]
      interval: 30s
  worker:
    <<: *portal
    command: celery --app portal.celery worker --concurrency 2
    stop_grace_period: 2m
  beat:
    <<: *portal
    command: celery --app portal.celery beat
  database:
    image: postgres:15
    command: postgres -c shared_buffers=1GB -c work_mem=32MB -c max_wal_size=4GB -c jit=off -c random_page_cost=1.1
    shm_size: 1gb
    environment:
      POSTGRES_USER: fcm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=fcm]
      interval: 5s
    volumes:
      - database:/var/lib/postgresql/data
    restart: unless-stopped
  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  data:
  database:
