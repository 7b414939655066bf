#!/usr/bin/env bash
# Installs Mesa's software Vulkan driver on Debian. Run it as root.
set -euo pipefail
export DEBIAN_FRONTEND=noninteractive

suite=()
if grep -qx 'VERSION_CODENAME=bookworm' /etc/os-release; then
  # Dawn refuses bookworm's own Mesa 22, so add the backports suite beside the machine's Debian source.
  suite=(-t bookworm-backports)
  if ! grep -rqs bookworm-backports /etc/apt/sources.list /etc/apt/sources.list.d; then
    mirror="$(apt-get update --print-uris | sed -n "s|^'\(.*\)/dists/bookworm/InRelease'.*|\1|p" | head -n 1)"
    [ -n "$mirror" ] || { echo "apt has no source for Debian bookworm" >&2; exit 1; }
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm-backports main" \
      > /etc/apt/sources.list.d/bookworm-backports.list
  fi
fi
# A source that has nothing to do with Mesa may be out of reach.
apt-get update -qq || true
apt-get install -y -qq --no-install-recommends "${suite[@]}" mesa-vulkan-drivers libvulkan1
