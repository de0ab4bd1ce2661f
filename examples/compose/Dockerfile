ARG BASE=busybox:stable
FROM ${BASE}
COPY --from=tmplexec /tmplexec /usr/local/bin/tmplexec
COPY app.conf.tmpl /etc/app/
ENTRYPOINT ["tmplexec", "--strict", "--secret-files", "/etc/app", "--"]
# Stands in for your app.
CMD ["cat", "/etc/app/app.conf"]
