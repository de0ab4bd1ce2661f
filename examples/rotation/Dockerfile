ARG BASE=nginx:stable
FROM ${BASE}
COPY --from=tmplexec /tmplexec /usr/local/bin/tmplexec
COPY templates /etc/templates
USER 10001:10001
STOPSIGNAL SIGQUIT
ENTRYPOINT ["tmplexec", "--strict", "/etc/templates:/tmp/nginx", "--mode", "600", \
            "--secrets-dir", "/certs", "-e", "/config/site.env", \
            "--watch", "--reload", "HUP", "--"]
CMD ["nginx", "-e", "stderr", "-c", "/tmp/nginx/nginx.conf"]
