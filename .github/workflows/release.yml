# Publishes the files that CI built and tested. Nothing is compiled here.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/ci.yml

  cluster:
    needs: test
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container:
      image: node:20-bookworm
      # This gives the job /dev/kvm, if the runner has it.
      options: --privileged
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - uses: actions/download-artifact@v4
        with:
          name: release
          path: dist/release
      - run: install dist/release/tmplexec-linux-amd64 dist/tmplexec
      - run: make --old-file=dist/tmplexec test-cluster

  # Every `latest` stays on the previous release until this one's files and image are in place.
  # After a failure, run the job again: each step can be repeated.
  publish:
    needs: [test, cluster]
    runs-on: ubuntu-24.04
    permissions:
      attestations: write
      contents: write
      id-token: write
      packages: write
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          # Trusted publishing needs npm 11.5.1 or later.
          node-version: ">=24.5 <25"
      - uses: actions/download-artifact@v4
        with:
          name: release
          path: dist/release

      - name: Check the tag and the files
        run: |
          test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
          cd dist/release && sha256sum --check SHA256SUMS

      - uses: actions/attest-build-provenance@v2
        with:
          subject-path: dist/release/*

      - name: Upload the files to a draft
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release view "$GITHUB_REF_NAME" >/dev/null ||
            gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" --clobber dist/release/*

      - name: Push the image under its version
        id: image
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          image=ghcr.io/${GITHUB_REPOSITORY,,}
          make --old-file=release release-image
          # The attestation is pushed with Docker's credentials, which podman reads too.
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$GH_TOKEN"
          podman manifest push --all --digestfile digest tmplexec-release "docker://$image:${GITHUB_REF_NAME#v}"
          printf 'name=%s\ndigest=%s\n' "$image" "$(cat digest)" >>"$GITHUB_OUTPUT"
        shell: bash

      - uses: actions/attest-build-provenance@v2
        with:
          subject-name: ${{ steps.image.outputs.name }}
          subject-digest: ${{ steps.image.outputs.digest }}
          push-to-registry: true

      # npm trusts this workflow's identity, so there is no token. That allows `npm publish` but not
      # `npm dist-tag`, so this step also moves npm's `latest`. It cannot be undone.
      - name: Publish the npm package
        run: |
          version=${GITHUB_REF_NAME#v}
          [ "$(npm view "tmplexec@$version" version 2>/dev/null)" != "$version" ] || exit 0
          tar -xzf dist/release/tmplexec-*.tgz -C "$RUNNER_TEMP"
          cd "$RUNNER_TEMP/package"
          # npm accepts provenance only for a package that names the repository it came from.
          npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
          npm pkg delete scripts.prepare
          npm publish --provenance --access public

      - name: Publish the draft, and move latest
        env:
          GH_TOKEN: ${{ github.token }}
          IMAGE: ${{ steps.image.outputs.name }}
        run: |
          gh release edit "$GITHUB_REF_NAME" --draft=false --latest
          podman manifest push --all tmplexec-release "docker://$IMAGE:latest"
