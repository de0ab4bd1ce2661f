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

  publish:
    needs: test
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
          node-version: 24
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

      - name: Push the image
        id: image
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          image=ghcr.io/${GITHUB_REPOSITORY,,}
          make --old-file=release release-image
          # The attestation is pushed with Docker's credentials, which podman reads too.
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$GH_TOKEN"
          for tag in "${GITHUB_REF_NAME#v}" latest; do
            podman manifest push --all --digestfile digest tmplexec-release "docker://$image:$tag"
          done
          printf 'name=%s\ndigest=%s\n' "$image" "$(cat digest)" >>"$GITHUB_OUTPUT"
        shell: bash

      - uses: actions/attest-build-provenance@v2
        with:
          subject-name: ${{ steps.image.outputs.name }}
          subject-digest: ${{ steps.image.outputs.digest }}
          push-to-registry: true

      - name: Publish the npm package
        env:
          NODE_AUTH_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          tar -xzf dist/release/tmplexec-*.tgz -C "$RUNNER_TEMP"
          cd "$RUNNER_TEMP/package"
          # npm accepts provenance only for a package that names the repository it came from.
          npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
          npm pkg delete scripts.prepare
          registry=$(npm config get registry)
          npm config set "${registry#https:}:_authToken" "$NODE_AUTH_TOKEN"
          npm publish --provenance --access public

      - name: Publish the files
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes dist/release/*
