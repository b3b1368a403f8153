# A tag such as v0.2.0 pushes the images and the charts, and drafts a release for a maintainer to publish.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  TAG: ${{ github.ref_name }}
  DOWNLOAD_URL: ${{ github.server_url }}/${{ github.repository }}/releases/download/${{ github.ref_name }}

jobs:
  ci:
    uses: ./.github/workflows/ci.yaml

  # Each archive has a Java runtime, so it is made on its own architecture.
  plugin:
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    strategy:
      matrix:
        include:
          - {runner: ubuntu-24.04, arch: amd64, archives: "kubectl-rcp-*"}
          - {runner: ubuntu-24.04-arm, arch: arm64, archives: "kubectl-rcp-*-linux-*"}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 25
      - run: sudo --preserve-env=JAVA_HOME tools/setup
      - run: tools/release check plugin
      - uses: actions/upload-artifact@v4
        with:
          name: plugin-${{ matrix.arch }}
          path: dist/release/${{ matrix.archives }}
          if-no-files-found: error

  publish:
    needs: [ci, plugin]
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    permissions:
      contents: write
      packages: write
    env:
      BUILDER: docker
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v5
        with:
          pattern: plugin-*
          merge-multiple: true
          path: dist/release
      # For running the arm64 images once.
      - uses: docker/setup-qemu-action@v3
        with:
          platforms: arm64
      # For fetching syft.
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: ${{ runner.temp }}/bin/micromamba
          init-shell: none
      - name: Log in to the registry
        env:
          TOKEN: ${{ github.token }}
        run: |
          echo "REGISTRY=ghcr.io/${GITHUB_REPOSITORY,,}" >>"$GITHUB_ENV"
          echo "$RUNNER_TEMP/bin" >>"$GITHUB_PATH"
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$TOKEN"
          helm registry login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$TOKEN"
      - run: tools/release check charts krew images sbom checksums push-charts
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$TAG" --draft --verify-tag --generate-notes dist/release/*
