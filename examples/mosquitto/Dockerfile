ARG BASE=eclipse-mosquitto:2
FROM ${BASE}
COPY --from=tmplexec /tmplexec /usr/local/bin/tmplexec
COPY templates /etc/templates
COPY entrypoint /entrypoint
ENTRYPOINT ["/entrypoint"]
