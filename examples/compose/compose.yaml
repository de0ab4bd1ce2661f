services:
  app:
    build:
      context: .
      args:
        BASE: ${BASE:-busybox:stable}
    env_file: app.env
    environment:
      DB_PASSWORD_FILE: /run/secrets/db_password
      # $$ keeps Compose from filling these in itself.
      TMPLEXEC_WAIT: tcp://$${DB_HOST}:$${DB_PORT}
    secrets:
      - db_password
    depends_on:
      - db

  # Stands in for a database that takes a while to start.
  db:
    image: ${BASE:-busybox:stable}
    command: ["sh", "-c", "sleep 3; exec httpd -f -p 5432"]
    stop_signal: SIGKILL

secrets:
  db_password:
    file: db_password.txt
