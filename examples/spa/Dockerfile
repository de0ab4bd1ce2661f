ARG BASE=busybox:stable
FROM ${BASE}
COPY --from=tmplexec /tmplexec /usr/local/bin/tmplexec
ENV FEATURES=""
COPY site /srv/www
COPY settings.js.tmpl /etc/templates/
ENTRYPOINT ["tmplexec", "--strict", "/etc/templates:/srv/www", "--"]
CMD ["httpd", "-f", "-p", "8080", "-h", "/srv/www"]
# BusyBox's httpd has no handler for SIGTERM, and as pid 1 it would not stop.
STOPSIGNAL SIGKILL
