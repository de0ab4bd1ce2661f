ARG BASE=packaged
FROM debian:bookworm-slim AS packaged
RUN apt-get update && apt-get install -y --no-install-recommends python3 python3-psycopg2 \
 && useradd --system shop

FROM ${BASE}
COPY --from=tmplexec /tmplexec /usr/local/bin/tmplexec
COPY shop /usr/local/bin/shop
COPY entrypoint /entrypoint
ENTRYPOINT ["/entrypoint"]
CMD ["web"]
