name: CI

on:
  push:
    branches: ["**"]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container:
      # Debian 12 gives the gcc and musl that a release is made with.
      image: node:20-bookworm
      # The tests mount file systems and run podman, whose storage cannot be on an overlay.
      options: --privileged --volume /var/lib/containers
    steps:
      - uses: actions/checkout@v4
        with:
          # A test builds the previous release from the history.
          fetch-depth: 0
          persist-credentials: false
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: git config --global --add safe.directory "$PWD"
      - name: Let podman set limits
        # Under cgroup v2, a group that holds processes cannot pass controllers to its children.
        run: |
          cd /sys/fs/cgroup
          [ -e cgroup.controllers ] || exit 0
          mkdir -p job
          for _ in 1 2 3 4 5; do
            xargs -r -n 1 echo <cgroup.procs >job/cgroup.procs || true
            echo +cpu +memory +pids >cgroup.subtree_control && exit 0
          done
          exit 1
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: dist/release
          if-no-files-found: error
