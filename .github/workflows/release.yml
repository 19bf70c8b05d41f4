# Builds each system's installer for a version tag, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu with WebKitGTK 4.1, so that the .deb runs on Debian 12 too.
          - { runner: ubuntu-22.04, name: linux, installer: deb/*.deb, program: turnkey }
          - { runner: windows-latest, name: windows, installer: nsis/*.exe, program: turnkey.exe }
          - { runner: macos-latest, name: macos, installer: dmg/*.dmg, program: turnkey }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      AWS_LC_SYS_PREBUILT_NASM: '1'
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - run: npm run package
      - name: Install from the sample studio
        run: |
          target/release/turnkey demo "$RUNNER_TEMP/studio"
          target/release/turnkey --engine "$RUNNER_TEMP/studio" install Android SampleKit
          target/release/turnkey --engine "$RUNNER_TEMP/studio" verify Android SampleKit
      - name: Collect the installer, and the command line alone
        run: |
          mkdir release
          cp target/release/bundle/${{ matrix.installer }} release/
          tar -czf release/turnkey-${{ matrix.name }}.tar.gz -C target/release ${{ matrix.program }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: release/*

  draft:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum -- * > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
