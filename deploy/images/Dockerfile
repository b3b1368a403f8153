# Builds every image from source, for linux/amd64 or linux/arm64. The context is the project's root:
#
#   docker build -f deploy/images/Dockerfile --target rcp-sync --platform linux/arm64 .
#
# Every step runs on the build machine's own architecture, so the builder needs no emulator set up.

# Debian 13, which has a JDK 25 for both architectures. The images get their libraries from the same release.
ARG BASE=docker.io/library/debian:13-slim

FROM --platform=$BUILDPLATFORM $BASE AS programs
ENV DEBIAN_FRONTEND=noninteractive LANG=C.UTF-8
WORKDIR /src
COPY tools/setup tools/find-jdk tools/
RUN apt-get update -qq && apt-get install -y -qq --no-install-recommends ca-certificates >/dev/null && tools/setup
COPY . .
RUN --mount=type=cache,target=/root/.m2,sharing=locked export JAVA_HOME="$(tools/find-jdk)" && \
    ./mvnw -B -ntp -q -T 2 -pl sync-sidecar,proxy,operator,backup -am package -Dmaven.test.skip && \
    deploy/images/package rcp-sync rcp-proxy rcp-operator

FROM programs AS layers
ARG TARGETARCH
RUN --mount=type=cache,target=/root/.m2,sharing=locked deploy/images/layers "$TARGETARCH" /layers

FROM scratch AS rcp-sync
COPY --from=layers /layers/rcp-sync/base/ /
COPY --from=layers /layers/rcp-sync/program/ /
ENV PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
USER 999:999
ENTRYPOINT ["/usr/local/bin/rcp-sync"]

FROM scratch AS rcp-proxy
COPY --from=layers /layers/rcp-proxy/base/ /
COPY --from=layers /layers/rcp-proxy/program/ /
ENV PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
USER 999:999
ENTRYPOINT ["/usr/local/bin/rcp-proxy"]

FROM scratch AS rcp-operator
COPY --from=layers /layers/rcp-operator/base/ /
COPY --from=layers /layers/rcp-operator/program/ /
ENV PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
USER 999:999
ENTRYPOINT ["/usr/local/bin/rcp-operator"]
