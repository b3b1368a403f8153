name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    name: make ${{ matrix.target }}
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        target: [test, test-cluster, test SUITE=images]
    # The tests take Redis and the container runtime from Debian 12's packages, and make namespaces and cgroups.
    container:
      image: docker.io/library/golang:1.26-bookworm
      options: --privileged --init --cgroupns host
      # An overlay file system cannot stand on another, so the nodes' and Buildah's images need a volume.
      volumes: [/cache]
    env:
      SANDBOX_CACHE: /cache
      E2E_CLUSTER: sandbox
    steps:
      - uses: actions/checkout@v5
        with:
          # The schemas' comparison and the upgrade test need the last release's commit.
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 25
      - name: Install what the Makefile expects of a machine
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends bzip2 python3-pip zstd
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - run: make ${{ matrix.target }}
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: reports-${{ matrix.target }}
          path: |
            */target/*-reports
            target/reports

  demo:
    name: make demo, with Docker and kind
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: make demo DEMO_CLUSTER=kind BUILDER=docker
      - if: always()
        run: make down
