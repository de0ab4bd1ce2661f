ARG BASE=eclipse-mosquitto:2
FROM ${BASE}
COPY --from=tmplexec /tmplexec /usr/local/bin/tmplexec
COPY templates /etc/templates
ENTRYPOINT ["tmplexec", "/etc/templates:/tmp/mosquitto", "--mode", "600", "--secret-files", \
            "--main", "mosquitto -c /tmp/mosquitto/mosquitto.conf", \
            "--user-if-root", "mosquitto", "--chown", "/mosquitto/data", \
            "--run", "mosquitto_passwd -U /tmp/mosquitto/passwords", "--"]
