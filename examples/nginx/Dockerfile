ARG BASE=nginx:stable
FROM ${BASE}
COPY --from=tmplexec /tmplexec /usr/local/bin/tmplexec
COPY nginx.conf.tmpl /etc/templates/
STOPSIGNAL SIGQUIT
ENTRYPOINT ["tmplexec", "--strict", "/etc/templates:/tmp/nginx", "--"]
CMD ["nginx", "-e", "stderr", "-c", "/tmp/nginx/nginx.conf"]
