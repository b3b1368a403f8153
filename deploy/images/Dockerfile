# For machines without apt, where "make images" hands the packaged programs to Docker instead.
FROM debian:13-slim
ARG PACKAGES
RUN apt-get update && apt-get install -y --no-install-recommends $PACKAGES && rm -rf /var/lib/apt/lists/*
ARG PROGRAM
COPY . /
RUN ln -s "/usr/local/bin/$PROGRAM" /entrypoint && find /usr/local/lib -name '*.jar' -exec touch -d @1 {} +
USER 999:999
ENTRYPOINT ["/entrypoint"]
