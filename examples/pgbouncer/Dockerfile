ARG BASE=packaged
FROM debian:bookworm-slim AS packaged
RUN apt-get update && apt-get install -y --no-install-recommends pgbouncer

FROM ${BASE}
COPY --from=tmplexec /tmplexec /usr/local/bin/tmplexec
COPY templates /etc/templates
COPY entrypoint /entrypoint
ENTRYPOINT ["/entrypoint"]
