ARG BASE=redis:7
FROM ${BASE}
COPY --from=tmplexec /tmplexec /usr/local/bin/tmplexec
WORKDIR /data
ENTRYPOINT ["tmplexec", "--strict", "--main", "redis-server", "--user-if-root", "redis", \
            "--chown", "/data", "--umask", "077", "--"]
