# docs/setup.md has the steps. Compose reads POSTGRES_PASSWORD from a .env beside this file.
# Modroom's own credentials are in /data/.env, which `docker compose run --rm modroom init` writes.
services:
  modroom:
    build: .
    init: true
    restart: unless-stopped
    environment:
      DATABASE_URL: postgres://modroom:${POSTGRES_PASSWORD:?Set it in .env, with letters and digits only}@postgres/modroom
    volumes:
      - data:/data
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: modroom
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env, with letters and digits only}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, since the first start runs a temporary server on the socket alone.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=modroom"]
      interval: 5s
      retries: 24

volumes:
  data:
  postgres:
